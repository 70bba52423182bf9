/*
 * programs/ms-queue.ts with K=2 at n=3: each process makes two calls, each an enqueue or a dequeue, and takes its nodes
 * from a range of its own. One d_step is one shared access.
 *
 * Linearizability is checked at the linearization points. An enqueue takes effect when it links its node, a dequeue when
 * it moves the head, and an empty one when it reads the null link. A node's value is its number, a choice is glued to
 * the step after it, and a variable is cleared as soon as it is dead.
 */
#define N 3
#define K 2
#define NODE (1 + K * _pid + made)
#ifndef CHECKS
#define CHECKS true /* false lets a dequeue move the head without looking */
#endif

byte head, tail, next[1 + N * K], val[1 + N * K];
byte queue[N * K], length;

hidden byte i;

inline take(value) {
  assert(length > 0 && queue[0] == value);
  length--;
  for (i : 0 .. N * K - 2) { queue[i] = queue[i + 1] }
  queue[N * K - 1] = 0
}

active [N] proctype client() {
  byte calls, made, h, t, nx, v;
  bit wasEmpty;
  do
  :: calls == K -> break
  :: d_step { calls < K -> val[NODE] = 1 + K * _pid + calls };
    do
    :: t = tail;
      nx = next[t];
      if
      :: d_step { t != tail -> t = 0; nx = 0 }
      :: d_step { t == tail && nx != 0 };
        d_step { if :: tail == t -> tail = nx :: else fi; t = 0; nx = 0 }
      :: d_step { t == tail && nx == 0 };
        if
        :: atomic { next[t] == 0 -> next[t] = NODE; queue[length] = val[NODE]; length++; break }
        :: d_step { next[t] != 0 -> t = 0 }
        fi
      fi
    od;
    atomic { if :: tail == t -> tail = NODE :: else fi; t = 0; made++; calls++ }
  :: d_step { calls < K -> h = head };
    do
    :: t = tail;
      d_step { nx = next[h]; wasEmpty = length == 0 };
      if
      :: d_step { h != head -> h = 0; t = 0; nx = 0; wasEmpty = 0 }
      :: atomic { h == head && h == t && nx == 0 -> assert(wasEmpty); h = 0; t = 0; wasEmpty = 0; calls++; break }
      :: d_step { h == head && h == t && nx != 0 -> h = 0; wasEmpty = 0 };
        d_step { if :: tail == t -> tail = nx :: else fi; t = 0; nx = 0 }
      :: d_step { h == head && h != t -> t = 0; wasEmpty = 0 };
        v = val[nx];
        if
        :: atomic { head == h || !CHECKS -> d_step { head = nx; take(v); h = 0; nx = 0; v = 0; calls++ }; skip; break }
        :: d_step { head != h && CHECKS -> h = 0; nx = 0; v = 0 }
        fi
      fi;
      h = head
    od
  od
}
