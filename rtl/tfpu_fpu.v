// The floating-point unit: tfpu_datapath between two registers, each with a valid/ready handshake.
//
// A transfer happens at a rising edge of the clock where valid and ready are both high. A result is
// offered one cycle after its operands were taken, or later for a division or a root, and stays until
// it is taken. Results keep their order. Reset is synchronous, and drops whatever is under way.
module tfpu_fpu #(
    parameter N = 32,  // the parameters and the ports are explained in tfpu_datapath
    parameter UNITS = 127,
    parameter BINARY = 1,
    parameter SERIAL = 0
) (
    input  wire           clock,
    input  wire           reset,
    input  wire           in_valid,
    output wire           in_ready,
    input  wire [    7:0] opcode,
    input  wire           nearest,
    input  wire [2*N-1:0] a,
    input  wire [2*N-1:0] b,
    input  wire [2*N-1:0] c,
    output reg            out_valid,
    input  wire           out_ready,
    output reg  [2*N-1:0] result,
    output reg  [    1:0] trap,
    output reg  [    2:0] flags
);
  reg is_held, held_nearest;
  reg [7:0] held_opcode;
  reg [2*N-1:0] held_a, held_b, held_c;

  wire done;
  wire finishes = is_held & done & (~out_valid | out_ready);
  assign in_ready = ~reset & (~is_held | finishes);

  wire [2*N-1:0] next_result;
  wire [1:0] next_trap;
  wire [2:0] next_flags;
  generate
    if (N == 8 || N == 16 || N == 32 || N == 64) begin : built
      tfpu_datapath #(N, UNITS, BINARY, SERIAL) datapath (
          .clock(clock),
          .reset(reset),
          .valid(is_held),
          .done(done),
          .taken(finishes),
          .opcode(held_opcode),
          .nearest(held_nearest),
          .a(held_a),
          .b(held_b),
          .c(held_c),
          .result(next_result),
          .trap(next_trap),
          .flags(next_flags)
      );
    end else begin : refused
      // The datapath refuses too, but at a bad width its parts would bury that under errors of their own.
      tfpu_parameters #(N, UNITS, BINARY, SERIAL) parameters ();
    end
  endgenerate

  always @(posedge clock) begin
    is_held   <= ~reset & (in_ready ? in_valid : is_held);
    out_valid <= ~reset & (finishes | out_valid & ~out_ready);
    if (in_valid && in_ready) {held_opcode, held_nearest, held_a, held_b, held_c} <= {opcode, nearest, a, b, c};
    if (finishes) {result, trap, flags} <= {next_result, next_trap, next_flags};
  end
endmodule
