// The baseline: the paper's experiment as a careful programmer would first write it. It is scalar
// C++ in one thread, and its subset construction visits every pair of subsets.
//
//   c++ -O3 -march=native -std=c++17 allpairs.cpp -o allpairs
//   allpairs sweep A|B FIRST_N LAST_N SAMPLES SEED   both sizes' mean and deviation at each point
//   allpairs emit  A|B N X SEED FILE                 writes a draw; prints its sizes and seconds
//
// Sizes leave out the empty subset and the dead state.
#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <random>
#include <string>
#include <vector>

namespace {

using Mask = uint32_t;  // a set of states
constexpr int MOST_STATES = 24;
constexpr int LAST_POINT = 40, PEAK_POINT = 20;

struct Rule {
  int symbol, left, right, target;
};

struct Automaton {
  int n_states, n_symbols;  // of rank 2; there is one leaf symbol too
  Mask leaves = 0, finals = 0;
  std::vector<Rule> rules;

  Mask all_states() const { return (Mask(1) << n_states) - 1; }
};

std::mt19937_64 random_bits;

bool has(Mask set, int state) { return set >> state & 1; }
Mask only(int state) { return Mask(1) << state; }

double grid_density(int n, int x) {
  const double peak = 4 * (1 - std::pow(0.5, 1.0 / n / n));
  return std::pow(peak, double(x) / PEAK_POINT);
}

bool is_trim(const Automaton &automaton) {
  Mask reached = automaton.leaves, useful = automaton.finals;
  for (Mask before = ~reached; before != reached;) {
    before = reached;
    for (const Rule &rule : automaton.rules)
      if (has(reached, rule.left) && has(reached, rule.right)) reached |= only(rule.target);
  }
  for (Mask before = ~useful; before != useful;) {
    before = useful;
    for (const Rule &rule : automaton.rules)
      if (has(useful, rule.target)) useful |= only(rule.left) | only(rule.right);
  }
  return reached == automaton.all_states() && useful == automaton.all_states();
}

// How many possible transitions are absent before the next one that is present.
double skipped(double density) {
  if (density >= 1) return 0;
  const double uniform = ((random_bits() >> 11) + 0.5) / 0x1p53;
  return std::floor(std::log(uniform) / std::log1p(-density));
}

// Draws the transitions into a state, again and again until there is one.
void draw_transitions_into(int target, double density, Automaton &automaton) {
  const int n = automaton.n_states, n_possible = automaton.n_symbols * n * n;
  const size_t before = automaton.rules.size();
  while (!has(automaton.leaves, target) && automaton.rules.size() == before) {
    if (random_bits() & 1) automaton.leaves |= only(target);
    for (double at = skipped(density); at < n_possible; at += 1 + skipped(density))
      automaton.rules.push_back({int(at) / (n * n), int(at) / n % n, int(at) % n, target});
  }
}

Automaton random_trim(int n_states, int n_symbols, double density) {
  Automaton automaton{n_states, n_symbols};
  do {
    automaton.rules.clear();
    automaton.leaves = 0;
    automaton.finals = random_bits() & automaton.all_states();
    for (int state = 0; state < n_states; state++) draw_transitions_into(state, density, automaton);
  } while (!is_trim(automaton));
  return automaton;
}

// The union of the row's masks for each set of its first `count` states.
void tabulate_unions(const Mask *row, int count, Mask *unions) {
  unions[0] = 0;
  for (int state = 0; state < count; state++)
    for (Mask set = 0; set < only(state); set++) unions[set | only(state)] = unions[set] | row[state];
}

// With a subset on one side of a symbol: the targets for each state on the other side.
void fill_row(const Automaton &automaton, int symbol, bool is_left, Mask subset, Mask *row) {
  for (const Rule &rule : automaton.rules)
    if (rule.symbol == symbol && has(subset, is_left ? rule.left : rule.right))
      row[is_left ? rule.right : rule.left] |= only(rule.target);
}

// Pairs each subset with itself and all before it. An image is two look-ups, one for each half.
std::vector<Mask> reachable_subsets(const Automaton &automaton) {
  const int n = automaton.n_states, half = (n + 1) / 2;
  std::vector<char> seen_flags(only(n));
  std::vector<Mask> subsets(only(n)), low_unions(only(half)), high_unions(only(half));
  // Plain pointers, or each store to a char would make the compiler load the vectors again.
  Mask *const found = subsets.data(), *const low = low_unions.data(), *const high = high_unions.data();
  char *const seen = seen_flags.data();
  const Mask low_half = only(half) - 1;
  size_t count = 1;
  found[0] = automaton.leaves;
  seen[0] = seen[automaton.leaves] = true;
  for (size_t newest = 0; newest < count; newest++)
    for (int symbol = 0; symbol < automaton.n_symbols; symbol++)
      for (bool is_left : {true, false}) {
        Mask row[MOST_STATES] = {};
        fill_row(automaton, symbol, is_left, found[newest], row);
        tabulate_unions(row, half, low);
        tabulate_unions(row + half, n - half, high);
        for (size_t other = 0; other <= newest; other++) {
          const Mask image = low[found[other] & low_half] | high[found[other] >> half];
          if (__builtin_expect(!seen[image], 0)) {
            seen[image] = true;
            found[count++] = image;
          }
        }
      }
  subsets.resize(count);
  return subsets;
}

void add_unless_union(std::vector<Mask> &sets, Mask added) {
  Mask covered = 0;
  for (Mask set : sets)
    if (!(set & ~added)) covered |= set;
  if (covered != added) sets.push_back(added);
}

// The sets of states from which some context leads to a final state, but for unions of others.
std::vector<Mask> context_sets(const Automaton &automaton, const std::vector<Mask> &siblings) {
  std::vector<Mask> contexts{automaton.finals};
  for (size_t next = 0; next < contexts.size(); next++)
    for (int symbol = 0; symbol < automaton.n_symbols; symbol++)
      for (Mask sibling : siblings) {
        Mask left = 0, right = 0;
        for (const Rule &rule : automaton.rules)
          if (rule.symbol == symbol && has(contexts[next], rule.target)) {
            left |= Mask(has(sibling, rule.right)) << rule.left;
            right |= Mask(has(sibling, rule.left)) << rule.right;
          }
        add_unless_union(contexts, left);
        add_unless_union(contexts, right);
      }
  return contexts;
}

// Two subsets are equivalent if they meet the same context sets. In a trim automaton none is dead.
size_t canonical_size(const Automaton &automaton, std::vector<Mask> subsets) {
  std::vector<Mask> siblings, signatures;
  std::sort(subsets.begin(), subsets.end());
  for (Mask subset : subsets) add_unless_union(siblings, subset);
  const std::vector<Mask> contexts = context_sets(automaton, siblings);
  for (Mask subset : subsets) {
    Mask missed = 0;
    for (Mask context : contexts)
      if (!(context & subset)) missed |= context;
    signatures.push_back(missed);
  }
  std::sort(signatures.begin(), signatures.end());
  return std::unique(signatures.begin(), signatures.end()) - signatures.begin();
}

void write_timbuk(const Automaton &automaton, FILE *out) {
  auto write_states = [&](Mask states, const char *format) {
    for (int state = 0; state < automaton.n_states; state++)
      if (has(states, state)) std::fprintf(out, format, state);
  };
  std::fprintf(out, "Ops alpha:0 sigma:2%s\n\n", automaton.n_symbols > 1 ? " delta:2" : "");
  std::fprintf(out, "Automaton random\nStates");
  write_states(automaton.all_states(), " q%d");
  std::fprintf(out, "\nFinal States");
  write_states(automaton.finals, " q%d");
  std::fprintf(out, "\nTransitions\n");
  write_states(automaton.leaves, "alpha -> q%d\n");
  for (const Rule &rule : automaton.rules)
    std::fprintf(out, "%s(q%d,q%d) -> q%d\n", rule.symbol ? "delta" : "sigma", rule.left,
                 rule.right, rule.target);
}

int emit(int n_symbols, int n, int x, const char *path) {
  const Automaton automaton = random_trim(n, n_symbols, grid_density(n, x));
  FILE *out = std::fopen(path, "w");
  if (!out) {
    std::perror(path);
    return 1;
  }
  write_timbuk(automaton, out);
  std::fclose(out);
  const auto start = std::chrono::steady_clock::now();
  const std::vector<Mask> subsets = reachable_subsets(automaton);
  const size_t canonical = canonical_size(automaton, subsets);
  const std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - start;
  std::printf("%zu\t%zu\t%.6f\n", subsets.size(), canonical, seconds.count());
  return 0;
}

struct Moments {
  double count = 0, sum = 0, squares = 0;

  void add(double size) { count++, sum += size, squares += size * size; }
  void print() const {
    const double variance = std::max(0.0, (squares - sum * sum / count) / (count - 1));
    std::printf("\t%.3f\t%.3f", sum / count, std::sqrt(variance));
  }
};

void sweep(const char *setting, int n_symbols, int first_n, int last_n, int samples) {
  std::printf("setting\tn\tx\tsamples\tdeterminized_mean\tdeterminized_sd\t"
              "canonical_mean\tcanonical_sd\n");
  for (int n = first_n; n <= last_n; n++)
    for (int x = 0; x <= LAST_POINT; x++) {
      Moments determinized, canonical;
      for (int sample = 0; sample < samples; sample++) {
        const Automaton automaton = random_trim(n, n_symbols, grid_density(n, x));
        const std::vector<Mask> subsets = reachable_subsets(automaton);
        determinized.add(subsets.size());
        canonical.add(canonical_size(automaton, subsets));
      }
      std::printf("%s\t%d\t%d\t%d", setting, n, x, samples);
      determinized.print();
      canonical.print();
      std::printf("\n");
    }
}

int usage() {
  std::fprintf(stderr, "see the top of allpairs.cpp; N is from 2 to %d\n", MOST_STATES);
  return 2;
}

}  // namespace

int main(int argc, char **argv) {
  if (argc != 7) return usage();
  const bool is_emit = std::string(argv[1]) == "emit";
  const int n_symbols = argv[2][0] == 'B' ? 2 : 1;
  const int n = std::atoi(argv[3]), last_n = is_emit ? n : std::atoi(argv[4]);
  if (n < 2 || last_n > MOST_STATES) return usage();
  random_bits.seed(std::strtoul(argv[is_emit ? 5 : 6], nullptr, 10));
  if (is_emit) return emit(n_symbols, n, std::atoi(argv[4]), argv[6]);
  sweep(argv[2], n_symbols, n, last_n, std::atoi(argv[5]));
}
