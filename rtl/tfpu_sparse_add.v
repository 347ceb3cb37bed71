// The sum of two nonadjacent forms, in signed digits, modulo 2^W.
//
// Where two digits of one sign meet, both forms have a zero next to them on the left. So the carry
// lands on an empty place, and a half adder for each sign is enough.
module tfpu_sparse_add #(
    parameter W = 8
) (
    input  wire [W-1:0] x_plus,
    input  wire [W-1:0] x_minus,
    input  wire [W-1:0] y_plus,
    input  wire [W-1:0] y_minus,
    output wire [W-1:0] plus,
    output wire [W-1:0] minus
);
  assign plus  = (x_plus ^ y_plus) | (x_plus & y_plus) << 1;
  assign minus = (x_minus ^ y_minus) | (x_minus & y_minus) << 1;
endmodule
