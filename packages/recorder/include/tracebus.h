/* THREAD(name) { ... } marks a part of a sequential program that could run on a processor of its own.
 *
 * "tracebus record" supplies this header and defines TRACEBUS. Without that macro THREAD vanishes, and the program is
 * ordinary C. To build an executable for recording yourself, compile with GCC, -DTRACEBUS and -g. */
#ifndef TRACEBUS_H
#define TRACEBUS_H

#ifndef TRACEBUS
#define THREAD(name)
#else

/* The recorder's check for "return" gives scopes a result, so that the compiler objects to one. */
#ifdef TRACEBUS_FIND_RETURNS
typedef struct { char unused; } tracebus_result;
#else
typedef void tracebus_result;
#endif

/* The body becomes a nested function that the optimiser may not look into, so no work moves across its border and all
 * shared variables pass through memory. The empty asm keeps the call from becoming a jump. */
#define THREAD(name) TRACEBUS_NUMBERED(tracebus_thread_##name##_, __COUNTER__)
#define TRACEBUS_NUMBERED(stem, number) TRACEBUS_JOINED(stem, number)
#define TRACEBUS_JOINED(stem, number) TRACEBUS_SCOPE(stem##number)
#define TRACEBUS_SCOPE(function)                                                                                       \
  __asm__ volatile("");                                                                                                \
  auto tracebus_result function(void) __attribute__((noipa));                                                          \
  function();                                                                                                          \
  __asm__ volatile("");                                                                                                \
  tracebus_result function(void)

#endif
#endif
