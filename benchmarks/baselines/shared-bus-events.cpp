// The shared bus with fixed priority in event-driven SystemC: a thread for each master, and an arbiter that runs only
// when the bus falls free or a request finds it idle. Usage: shared-bus-events TRAFFIC COUNT
#include <systemc>

#include "traffic.h"

using namespace sc_core;

// The time resolution stands for one cycle.
static sc_time cycles(uint64_t count) { return sc_time::from_value(count); }
static uint64_t now() { return sc_time_stamp().value(); }

SC_MODULE(Bus) {
  uint64_t free_cycle = 0, wait_cycles = 0, request_cycle[MASTERS];
  unsigned waiting = 0, beats[MASTERS];
  sc_event arbitration, done[MASTERS];

  SC_CTOR(Bus) {
    SC_METHOD(arbitrate);
    sensitive << arbitration;
    dont_initialize();
  }

  void transfer(int master, unsigned length) {
    waiting |= 1u << master;
    beats[master] = length;
    request_cycle[master] = now();
    // A delta cycle later, so that every request of this cycle competes.
    if (now() >= free_cycle) arbitration.notify(SC_ZERO_TIME);
    wait(done[master]);
  }

  void release() {
    if (waiting != 0) arbitration.notify(SC_ZERO_TIME);
  }

  void arbitrate() {
    int winner = __builtin_ctz(waiting);
    waiting &= waiting - 1;
    wait_cycles += now() - request_cycle[winner];
    free_cycle = now() + beats[winner];
    done[winner].notify(cycles(beats[winner]));
  }
};

struct Master : sc_module {
  Bus &bus;
  int number;
  const Access *accesses;
  long count;

  SC_HAS_PROCESS(Master);
  Master(sc_module_name name, Bus &bus, int number, const Access *accesses, long count)
      : sc_module(name), bus(bus), number(number), accesses(accesses), count(count) {
    SC_THREAD(run);
  }

  void run() {
    for (const Access *access = accesses; access < accesses + count; access++) {
      if (access->gap > 0) wait(cycles(access->gap));
      bus.transfer(number, access->beats);
      bus.release();
    }
  }
};

int sc_main(int argc, char **argv) {
  if (argc != 3) return 2;
  long count = atol(argv[2]);
  const Access *accesses = read_traffic(argv[1], count);
  Bus bus("bus");
  for (int master = 0; master < MASTERS; master++)
    new Master(sc_gen_unique_name("master"), bus, master, accesses + master * count, count);
  clock_t start = clock();
  sc_start();
  report(now(), bus.wait_cycles, start);
  return 0;
}
