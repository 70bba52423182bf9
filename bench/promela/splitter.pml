/* The catalogue's splitter at n=3, with its three safety properties. One d_step is one shared access. */
#define N 3
#define NOBODY N

mtype = { stop, left, right };

byte last = NOBODY;
bool closed;
mtype result[N];

#define COUNT(way) ((result[0] == way) + (result[1] == way) + (result[2] == way))

inline finish(way) {
  result[_pid] = way;
  assert(COUNT(stop) <= 1 && COUNT(left) < N && COUNT(right) < N)
}

active [N] proctype enter() {
  last = _pid;
  if
  :: d_step { closed -> finish(right) }
  :: !closed ->
     closed = true;
     d_step { finish((last == _pid -> stop : left)) }
  fi;
  /* A process that died would take one more step to do so. */
end:
  false
}
