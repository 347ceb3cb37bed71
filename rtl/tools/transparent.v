// A map for Yosys that turns registers into wires, to measure a pipelined unit from end to end.
module \$dff #(
    parameter WIDTH = 1,
    parameter CLK_POLARITY = 1
) (
    input  wire             CLK,
    input  wire [WIDTH-1:0] D,
    output wire [WIDTH-1:0] Q
);
  assign Q = D;
endmodule
