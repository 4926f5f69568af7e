include "simd.pxd"
include "mask_rows.pxd"  # One mask at a time
include "seen.pxd"
include "mask_automaton.pxd"
include "branching.pxd"
include "table_rows.pxd"
include "relation.pxd"
include "inverted_index.pxd"
include "stepper.pxd"
