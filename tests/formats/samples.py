"""One language, an odd number of s over a, with all features of each other tool's format."""

FIELD = {
    "specification": """% all sections
Ops a:0 s:1 set:2
Vars x y
TRS R
s(s(x)) -> x  if x <-> a
Set S s(a) set(a,a)
Automaton odd
States q[0--2] ; three of them
Description q0: "zero, or Final States" q1: "één"
Final States q2 % but not q0
Prior s(q0) -> q1
Transitions
s(a) -> q1
s(s(q1)) -> q1
q1 -> q2
%a -> q2
Patterns s(_)
Equations E Rules s(x) = x
Approximation N States q9 Rules [s(x) -> y] -> [x -> q9]
""",
    "alto": """// odd
interpretation i: de.StringAlgebra
feature f: de.Child('a', "b")
feature g: de.Maker::make('a')
'é,0' -> a /* a leaf */
  [i] *(x,
        "y z")
"O"° -> s('é,0')
  [i] ?1
'é,0' -> 's'(O!)
""",
    "fta": "## TASL\n# Final states\no\n# Transitions\n'a' -> é\n's'(é) -> p\np -> o\n"
    "'s'(o) -> é\n",
    "tiburon": '% odd\nö\nö -> "x y" % chain\n"x y" -> "s"(a)\n\nö -> "s" ("s"(ö))@ 3\n',
    "mata": (
        "# odd\n@NFA-explicit\n%Alphabet-auto\n%Leaf a\n%Initial é\n%Final !é & !p\n"
        'é s p\np eps "o o" # moves on\n"o o" s \\\n  é\n%Epsilon eps\n'
    ),
}

# Of other languages, for damaging.
OTHERS = {
    "berkeley": "ROOT_0 -> S_0 1.0\nS_0 -> Né_0 ,_1 0.9\nS_0 -> S_0 V_0 1.0E-3\n",
    "ba": "% two letters\n[p]\na,[p]->[q r]\nb c,[q r]->[p]\n[q r]\n",
    "att": "1\t2\ta@_SPACE_@b\ta@_SPACE_@b\n0\t1\t@0@\t@0@\n2\t0.5\n",
    "bit strings": "@NFA-BDD\n%Symbol-Vars 2\n%Initial p\n%Final true\np 1x q\nq 00 p\n",
}
