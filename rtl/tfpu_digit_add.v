// The sum of any two rows of signed digits, modulo 2^W, in two ranks of cells and with no carry chain.
//
// A digit is plus - minus, so both wires high is a zero too. The first rank adds y's plus wire, and
// writes the total, from -1 to 2, as 2 * carry - odd. The second takes off y's minus wire likewise.
module tfpu_digit_add #(
    parameter W = 8,
    parameter BINARY = 0  // 1: y is y_plus alone, and the first rank is enough
) (
    input  wire [W-1:0] x_plus,
    input  wire [W-1:0] x_minus,
    input  wire [W-1:0] y_plus,
    input  wire [W-1:0] y_minus,
    output wire [W-1:0] plus,
    output wire [W-1:0] minus
);
  wire [W-1:0] x_odd = x_plus ^ x_minus;
  wire [W-1:0] odd = x_odd ^ y_plus;
  wire [W-1:0] carry = (x_odd & x_plus | ~x_odd & y_plus) << 1;

  wire [W-1:0] half_odd = odd ^ carry;
  wire [W-1:0] borrow = (half_odd & odd | ~half_odd & y_minus) << 1;

  assign plus  = BINARY != 0 ? carry : half_odd ^ y_minus;
  assign minus = BINARY != 0 ? odd : borrow;
endmodule
