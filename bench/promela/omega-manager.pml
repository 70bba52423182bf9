/*
 * Lock-freedom of the catalogue's omega-manager at n=3. One d_step is one shared access or one question to Omega.
 *
 * Omega answers anything until the adversary's one step, which fixes who has crashed and the leader of each set.
 * That step can come arbitrarily late, so it is enough to look for a weakly fair run in which no operation finishes
 * after it. Sets of processes are bit masks.
 */
#define N 3
#ifndef OBEYS
#define OBEYS true /* false ignores the leader, and livelocks as no-manager does */
#endif

#define HAS(set, i) (set >> i & 1)
#define LIVE (!HAS(crashed, _pid))

mtype = { raise, collecting, asking, claiming, checking, resigning };

bool raised[N], settled, finished;
byte X, crashed, leader[8];

active [N] proctype claimant() {
  mtype at = raise;
  byte k, flags;
  do
  :: d_step {
       LIVE && at != asking ->
       if
       :: at == raise -> raised[_pid] = true; at = collecting
       :: at == collecting -> flags = flags | raised[k] << k; k = (k + 1) % N; at = (k == 0 -> asking : collecting)
       :: at == claiming -> X = _pid; at = checking
       :: at == checking -> at = (X == _pid -> resigning : raise)
       :: at == resigning -> raised[_pid] = false; finished = settled; at = raise
       fi
     }
  :: d_step { LIVE && at == asking && (!settled || !OBEYS || leader[flags] == _pid) -> flags = 0; at = claiming }
  :: d_step { LIVE && at == asking && (!settled || OBEYS && leader[flags] != _pid) -> flags = 0; at = collecting }
  od
}

inline elect(set) {
  if
  :: HAS((set & ~crashed), 0) -> leader[set] = 0
  :: HAS((set & ~crashed), 1) -> leader[set] = 1
  :: HAS((set & ~crashed), 2) -> leader[set] = 2
  :: else
  fi
}

active proctype adversary() {
  atomic {
    select (crashed : 0 .. 6);
    elect(1); elect(2); elect(3); elect(4); elect(5); elect(6); elect(7);
    settled = true
  }
end:
  false
}

never {
  do
  :: !settled
  :: settled -> break
  od;
accept:
  do
  :: !finished
  od
}
