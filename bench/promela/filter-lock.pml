/* The catalogue's filter lock at n=4. One d_step is one shared access, and dead locals are reset. */
#define N 4

mtype = { raise, yield, readLevel, readVictim, unlock };

byte level[N], victim[N];
bool held;

inline passLevel() {
  k = 0;
  if
  :: L < N - 1 -> L++; at = raise
  :: else -> assert(!held); held = true; L = 1; at = unlock
  fi
}

inline lookFrom(first) {
  k = (first == _pid -> first + 1 : first);
  if
  :: k < N -> at = readLevel
  :: else -> passLevel()
  fi
}

active [N] proctype contender() {
  mtype at = raise;
  byte L = 1, k;
  do
  :: d_step {
       if
       :: at == raise -> level[_pid] = L; at = yield
       :: at == yield -> victim[L] = _pid; lookFrom(0)
       :: at == readLevel ->
          if
          :: level[k] < L -> lookFrom(k + 1)
          :: else -> at = readVictim
          fi
       :: at == readVictim ->
          if
          :: victim[L] == _pid -> at = readLevel
          :: else -> passLevel()
          fi
       :: at == unlock -> held = false; level[_pid] = 0; at = raise
       fi
     }
  od
}
