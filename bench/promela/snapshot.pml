/*
 * The catalogue's snapshot at n=3: the processes make 2, 2 and 1 calls, each an update or a scan. One d_step is one
 * shared access or one choice. A call is glued to its first step and a return to its last.
 *
 * Call k of a process writes k+1, so a view is a number of three digits in base 3, and a set of views is 27 bits.
 *
 * The linearizability check knows nothing of the algorithm, and assumes no linearization points. `current` is the
 * views that the object may hold now, and `allowed[i]` those that i's open scan may return: the ones that were current
 * during it, and are comparable with each view returned since. That is exact where each component has one writer
 * whose values rise.
 */
#define N 3
#ifndef MOVES
#define MOVES 2 /* 1 gives snapshot:eager */
#endif

#define CALLS (_pid < 2 -> 2 : 1)
#define VALUE (call + 1)
#define WEIGHT(i) (i == 0 -> 1 : (i == 1 -> 3 : 9))
#define DIGIT(view, i) (view / WEIGHT(i) % 3)

/* The views whose component i is x, at least x, or at most x. */
#define IS(i, x) ((i == 0 -> 19173961 : (i == 1 -> 1838599 : 511)) << (x) * WEIGHT(i))
#define AT_LEAST(i, x) (IS(i, 2) | IS(i, x) | (x == 0 -> IS(i, 1) : 0))
#define AT_MOST(i, x) (IS(i, 0) | IS(i, x) | (x == 2 -> IS(i, 1) : 0))
#define EACH(bound, view) (bound(0, DIGIT(view, 0)) & bound(1, DIGIT(view, 1)) & bound(2, DIGIT(view, 2)))

mtype = { choosing, firstCollect, collecting, writing };

typedef Entry { byte count, value, view };

Entry R[N];
int current = 1, allowed[N];

hidden int later, comparable;
hidden byte j, same, mover, values;

inline callUpdate() {
  current = current | (current & IS(_pid, R[_pid].value)) << (VALUE - R[_pid].value) * WEIGHT(_pid);
  for (j : 0 .. N - 1) { allowed[j] = (allowed[j] -> allowed[j] | current : 0) }
}

inline returnScan() {
  assert(allowed[_pid] >> view & 1);
  later = EACH(AT_LEAST, view);
  comparable = later | EACH(AT_MOST, view);
  current = current & later;
  allowed[_pid] = 0;
  for (j : 0 .. N - 1) { allowed[j] = allowed[j] & comparable }
}

inline nextCall() { view = 0; updating = false; call++; at = choosing }

inline endCollect() {
  same = true; mover = N; values = 0;
  for (j : 0 .. N - 1) {
    same = same && got[j].count == previous[j];
    mover = (mover == N && got[j].count >= first[j] + MOVES -> j : mover);
    values = values + got[j].value * WEIGHT(j)
  }
  view = (same -> values : (mover < N -> got[mover].view : 0));
  at = (same || mover < N -> writing : collecting);
  for (j : 0 .. N - 1) {
    first[j] = (at == collecting -> first[j] : 0);
    previous[j] = (at == collecting -> got[j].count : 0);
    got[j].count = 0; got[j].value = 0; got[j].view = 0
  }
  if
  :: at == writing && !updating -> returnScan(); nextCall()
  :: else
  fi
}

active [N] proctype caller() {
  mtype at = choosing;
  bool updating;
  byte call, k, view, first[N], previous[N];
  Entry got[N];
end:
  do
  :: d_step { at == choosing && call < CALLS -> updating = true; at = firstCollect }
  :: d_step { at == choosing && call < CALLS -> at = firstCollect }
  :: d_step {
       at == firstCollect ->
       if
       :: k == 0 && updating -> callUpdate()
       :: k == 0 && !updating -> allowed[_pid] = current
       :: else
       fi;
       first[k] = R[k].count; previous[k] = first[k];
       k = (k + 1) % N;
       at = (k == 0 -> collecting : firstCollect)
     }
  :: d_step {
       at == collecting ->
       got[k].count = R[k].count; got[k].value = R[k].value; got[k].view = R[k].view;
       k = (k + 1) % N;
       if
       :: k == 0 -> endCollect()
       :: else
       fi
     }
  :: d_step {
       at == writing ->
       R[_pid].count++; R[_pid].value = VALUE; R[_pid].view = view;
       current = current & IS(_pid, VALUE);
       nextCall()
     }
  od
}
