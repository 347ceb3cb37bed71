// The paper's recoder: any signed digits x to the nonadjacent form z.
//
// Digit i of a nonadjacent form depends only on the value modulo 2^(i + 2). So for W digits of z,
// x has W + 1 and need only be right modulo 2^(W + 1). No unit has to mind a carry off its left end,
// and two's complement is as good as any other x.
module tfpu_recode #(
    parameter W = 8,
    parameter SERIAL = 0  // 1: the paper's chain of cells; 0: the same chain as a prefix tree
) (
    input  wire [  W:0] plus,     // x = plus - minus
    input  wire [  W:0] minus,
    output wire [W-1:0] nonzero,  // z
    output wire [W-1:0] negative
);
  wire [  W:0] x_nonzero = plus ^ minus;
  wire [W-1:0] x_negative = minus[W-1:0] & ~plus[W-1:0];

  generate
    if (SERIAL != 0) begin : serial
      // The a-value is a carry of 1, 0 or T. An even x + a is halved. An odd one is passed on whole
      // if x(i + 1) is nonzero, so that the next sum is even, and otherwise stays where it is.
      reg [W-1:0] z_nonzero, z_negative;
      reg a_nonzero, a_negative, j;
      integer i;

      always @* begin
        a_nonzero  = 1'b0;
        a_negative = 1'b0;
        for (i = 0; i < W; i = i + 1) begin
          j = x_nonzero[i+1] ? x_nonzero[i] & ~a_nonzero : ~x_nonzero[i] & a_nonzero;
          z_nonzero[i] = x_nonzero[i] ^ a_nonzero;
          z_negative[i] = z_nonzero[i] & (j ^ (x_nonzero[i] ? x_negative[i] : ~a_negative));
          a_nonzero = z_nonzero[i] ? x_nonzero[i+1] : a_nonzero & (a_negative == x_negative[i]);
          a_negative = x_nonzero[i] ? x_negative[i] : a_negative;
        end
      end

      assign nonzero  = z_nonzero;
      assign negative = z_negative;
    end else begin : prefix
      // A carry of three values would need a tree of three-valued functions. But an a-value dies in
      // two zeros, so a(i) is zero or has the sign of x(i - 1), or failing that of x(i - 2). Let s(i)
      // be 1 where that sign is T, and write a = c - s. Then c is a single bit, and with w = x + s
      // modulo 2 the a-table reads
      //
      //     c(i + 1) = majority(c(i), w(i), w(i + 1))
      //
      // which is the carry of an ordinary adder. The one exception is after T00, where s has just
      // gone back to 0, and c must go with it.
      wire [  W:0] s = {x_negative, 1'b0} | {~x_nonzero[W-1:1] & x_negative[W-2:0], 2'b00};
      wire [  W:0] w = x_nonzero ^ s;
      wire [W-2:0] lives = x_nonzero[W-2:0] | x_nonzero[W-2:0] << 1 | ~(x_negative[W-2:0] << 2);
      wire [W-2:0] carries;
      tfpu_prefix #(W - 1) chain (
          .starts (lives & w[W-2:0] & w[W-1:1]),
          .passes (lives & (w[W-2:0] | w[W-1:1])),
          .carries(carries)
      );

      // An odd sum leaves a digit, whose sign makes the next sum even.
      assign nonzero  = w[W-1:0] ^ {carries, 1'b0};
      assign negative = nonzero & w[W:1];
    end
  endgenerate
endmodule
