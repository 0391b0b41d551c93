// Qt starts a process in its parent's memory, where Clang 14's thread sanitizer then overwrites the parent's own state.
// Linked into a program, this stands in for clone(), and gives the child a copy instead.

#include <linux/sched.h>

extern "C" {

int sanitizersClone(int (*start)(void*), void* stack, int flags, void* argument, int* parent, void* storage,
                    int* child) asm("__interceptor_clone");
int cloneApart(int (*start)(void*), void* stack, int flags, void* argument, int* parent, void* storage,
               int* child) asm("clone");

int cloneApart(int (*start)(void*), void* stack, int flags, void* argument, int* parent, void* storage, int* child) {
  if (flags & CLONE_VFORK) flags &= ~(CLONE_VM | CLONE_VFORK);
  return sanitizersClone(start, stack, flags, argument, parent, storage, child);
}
}
