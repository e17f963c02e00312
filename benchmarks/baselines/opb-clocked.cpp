// The OPB in clocked SystemC: masters that lock their bursts, a fixed-priority arbiter with combinational grants, and a
// slave without wait states, joined by signals. Every process is a method. Usage: opb-clocked TRAFFIC COUNT
#include <systemc>

#include "traffic.h"

using namespace sc_core;

struct Wires {
  sc_signal<bool> request[MASTERS], grant[MASTERS], select[MASTERS], lock[MASTERS];
  sc_signal<bool> bus_select, bus_lock, xfer_ack;
  int running = MASTERS;
  uint64_t cycles = 0, wait_cycles = 0;
};

struct Master : sc_module {
  enum { IDLE, WAITING, SELECTING, DONE } state = IDLE;
  Wires &wires;
  int number;
  const Access *access, *end;
  uint64_t cycle = 0, due;
  unsigned beats_left = 0;

  SC_HAS_PROCESS(Master);
  Master(sc_module_name name, sc_clock &clock, Wires &wires, int number, const Access *first, long count)
      : sc_module(name), wires(wires), number(number), access(first), end(first + count), due(first->gap) {
    SC_METHOD(on_edge);
    sensitive << clock.posedge_event();
    dont_initialize();
  }

  void on_edge() {
    if (state == WAITING && wires.grant[number].read()) {
      state = SELECTING;
      beats_left = access->beats;
      wires.wait_cycles += cycle - due;
    } else if (state == SELECTING && wires.xfer_ack.read() && --beats_left == 0) {
      state = ++access == end ? DONE : IDLE;
      if (state == IDLE) due = cycle + access->gap;
      wires.cycles = cycle;
      if (state == DONE && --wires.running == 0) sc_stop();
    }
    if (state == IDLE && cycle == due) state = WAITING;
    bool more_beats = state == SELECTING && beats_left > 1;
    wires.request[number].write(state == WAITING || more_beats);
    wires.select[number].write(state == SELECTING);
    wires.lock[number].write(more_beats);
    cycle++;
  }
};

struct Bus : sc_module {
  Wires &wires;

  SC_HAS_PROCESS(Bus);
  Bus(sc_module_name name, Wires &wires) : sc_module(name), wires(wires) {
    SC_METHOD(combine);
    for (int master = 0; master < MASTERS; master++) sensitive << wires.select[master] << wires.lock[master];
    SC_METHOD(acknowledge);
    sensitive << wires.bus_select;
    SC_METHOD(arbitrate);
    sensitive << wires.bus_select << wires.bus_lock << wires.xfer_ack;
    for (int master = 0; master < MASTERS; master++) sensitive << wires.request[master];
  }

  void combine() {
    bool select = false, lock = false;
    for (int master = 0; master < MASTERS; master++) {
      select |= wires.select[master].read();
      lock |= wires.lock[master].read();
    }
    wires.bus_select.write(select);
    wires.bus_lock.write(lock);
  }

  void acknowledge() { wires.xfer_ack.write(wires.bus_select.read()); }

  void arbitrate() {
    bool open = !wires.bus_lock.read() && (!wires.bus_select.read() || wires.xfer_ack.read());
    for (int master = 0; master < MASTERS; master++) {
      wires.grant[master].write(open && wires.request[master].read());
      open &= !wires.request[master].read();
    }
  }
};

int sc_main(int argc, char **argv) {
  if (argc != 3) return 2;
  long count = atol(argv[2]);
  const Access *accesses = read_traffic(argv[1], count);
  sc_report_handler::set_actions(SC_INFO, SC_DO_NOTHING);
  sc_clock bus_clock("clock", 10, SC_NS);
  Wires wires;
  Bus bus("bus", wires);
  for (int master = 0; master < MASTERS; master++)
    new Master(sc_gen_unique_name("master"), bus_clock, wires, master, accesses + master * count, count);
  clock_t start = clock();
  sc_start();
  report(wires.cycles, wires.wait_cycles, start);
  return 0;
}
