// The exact product of two reals or two integers, for the rounder or for tfpu_fma.
//
// The significands are multiplied as the whole numbers that they are. Their product has at most 2N
// digits, and stands at the right of a window of W. The rows have one digit more, which the recoder
// reads, and `top` has one bit more than a scale, since it is the sum of two.
module tfpu_mul #(
    parameter N = 32,
    parameter W = 2 * N,
    parameter BINARY = 1
) (
    input  wire [$clog2(N)-1:0] lift,        // places by which to move a to the left, within its N
    input  wire [        N-1:0] a_nonzero,
    input  wire [        N-1:0] a_negative,
    input  wire [        N-1:0] a_scale,
    input  wire [        N-1:0] b_nonzero,
    input  wire [        N-1:0] b_negative,
    input  wire [        N-1:0] b_scale,
    output wire [          W:0] plus,
    output wire [          W:0] minus,
    output wire [          N:0] top          // the weight of digit W - 1
);
  localparam L = $clog2(N);

  generate
    if (BINARY != 0) begin : binary
      wire [N:0] a_bits;
      tfpu_binary #(N) a_binary (.nonzero(a_nonzero), .negative(a_negative), .bits(a_bits));
      tfpu_bit_tree #(N, W + 1) tree (
          .a_bits(a_bits << lift),
          .b_nonzero(b_nonzero),
          .b_negative(b_negative),
          .plus(plus),
          .minus(minus)
      );
    end else begin : digits
      tfpu_digit_tree #(N, W + 1) tree (
          .a_nonzero(a_nonzero << lift),
          .a_negative(a_negative << lift),
          .b_nonzero(b_nonzero),
          .b_negative(b_negative),
          .plus(plus),
          .minus(minus)
      );
    end
  endgenerate

  // The last digit weighs (a_scale - N - lift) + (b_scale - N), and the first W - 1 more.
  localparam integer BIAS = W - 1 - 2 * N;
  wire [L+1:0] offset = BIAS[L+1:0] - {2'b00, lift};
  assign top = {a_scale[N-1], a_scale} + {b_scale[N-1], b_scale} + {{N - L - 1{offset[L+1]}}, offset};
endmodule
