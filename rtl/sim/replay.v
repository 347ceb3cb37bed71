// A test bench for any Verilog simulator, on the records of `tfpu vectors gen --readmemh`.
//
// It compares with ===, so in a simulator of four states an unknown bit is a wrong answer. It names
// the first 20 wrong cases, counting from 1, and then ends with $fatal, which gives a failing status.
module replay;
  parameter N = 8;
  parameter OPCODE = 3;
  parameter OPERANDS = 2;
  parameter NEAREST = 0;
  parameter CASES = 1000;
  parameter FILE = "mul.hex";

  reg [2*N*(OPERANDS+1)+7:0] records[0:CASES-1];
  reg clock = 0, reset = 1, in_valid = 0;
  reg [2*N-1:0] a, b, c, expected;
  reg [7:0] expected_status;
  wire in_ready, out_valid;
  wire [2*N-1:0] result;
  wire [1:0] trap;
  wire [2:0] flags;

  tfpu_fpu #(.N(N)) fpu (
      .clock(clock),
      .reset(reset),
      .in_valid(in_valid),
      .in_ready(in_ready),
      .opcode(OPCODE[7:0]),
      .nearest(NEAREST[0]),
      .a(a),
      .b(b),
      .c(c),
      .out_valid(out_valid),
      .out_ready(1'b1),
      .result(result),
      .trap(trap),
      .flags(flags)
  );

  always #1 clock = ~clock;

  integer i, waited, right = 0;
  initial begin
    if (OPERANDS < 1 || OPERANDS > 3) $fatal(1, "OPERANDS must be 1, 2 or 3");
    if (OPCODE < 0 || OPCODE > 255) $fatal(1, "OPCODE must be 0 to 255");
    if (NEAREST != 0 && NEAREST != 1) $fatal(1, "NEAREST must be 0 or 1");
    if (CASES < 1) $fatal(1, "CASES must be at least 1");
    $readmemh(FILE, records);
    @(negedge clock) reset = 0;
    for (i = 0; i < CASES; i = i + 1) begin
      case (OPERANDS)
        1: {a, expected, expected_status} = records[i];
        2: {a, b, expected, expected_status} = records[i];
        default: {a, b, c, expected, expected_status} = records[i];
      endcase
      in_valid = 1;
      @(negedge clock) in_valid = 0;
      for (waited = 0; out_valid !== 1 && waited < 4 * N; waited = waited + 1) @(negedge clock);
      if (^records[i] !== 1'bx && {out_valid, result, 2'b00, trap, 1'b0, flags} === {1'b1, expected, expected_status})
        right = right + 1;
      else if (i - right < 20) begin
        if (^records[i] === 1'bx) $display("case %0d: %0s has no such record", i + 1, FILE);
        else if (out_valid !== 1) $display("case %0d: the circuit gives no answer", i + 1);
        else
          $display("case %0d: the file has %h_%h, the circuit gives %h_%h", i + 1, expected, expected_status,
                   result, {2'b00, trap, 1'b0, flags});
      end
    end
    $display("%0d of %0d right", right, CASES);
    if (right != CASES) $fatal(1, "%0d wrong", CASES - right);
    $finish;
  end
endmodule
