// A test bench for the records of `tfpu vectors gen xor --width 8 --readmemh`.
// Put your own unit in the place of `xor_unit`.

module xor_unit #(parameter N = 8) (input [2*N-1:0] a, b, output reg [2*N-1:0] result, output reg [7:0] status);
  integer i;
  always @* begin
    status = 8'h00;
    for (i = 0; i < N; i = i + 1) begin
      // The low bit of a trit tells that it is not zero, and the high bit that it is T.
      if (!a[2*i] || !b[2*i]) status = 8'h10;
      result[2*i +: 2] = {a[2*i+1] == b[2*i+1], 1'b1};
    end
    if (status != 0) result = 0;
  end
endmodule

module bench;
  parameter N = 8, CASES = 1000;
  reg [6*N+7:0] cases [0:CASES-1];
  reg [2*N-1:0] a, b, expected;
  reg [7:0] expected_status;
  wire [2*N-1:0] result;
  wire [7:0] status;
  integer i, right;

  xor_unit #(N) unit (a, b, result, status);

  initial begin
    $readmemh("xor.hex", cases);
    right = 0;
    for (i = 0; i < CASES; i = i + 1) begin
      {a, b, expected, expected_status} = cases[i];
      #1 if (^cases[i] !== 1'bx && {result, status} === {expected, expected_status}) right = right + 1;
    end
    $display("%0d of %0d right", right, CASES);
  end
endmodule
