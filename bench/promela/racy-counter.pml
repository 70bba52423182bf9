/* The twin of models/racy-counter.ts. ROUNDS comes from the command line. */
#define N 3

byte count, finished;

active [N] proctype incrementer() {
  byte round, seen;
end:
  do
  :: d_step { round < ROUNDS -> seen = count };
     d_step {
       count = seen + 1;
       seen = 0;
       round++;
       finished = finished + (round == ROUNDS);
       assert(finished < N || count >= 2)
     }
  od
}
