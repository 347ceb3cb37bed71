// a + b or a - b, of two reals or two integers, for the rounder.
//
// Neither operand is normalised. The one of the greater scale holds still, in a window of W = N + 6:
//
//     | carry | that operand, N | guard, 3 | tail, 2 |
//
// A step in n moves the scale by at most two. So if the exponents are within two of each other, the
// other operand moves at most four places, and none of it is lost. If they are not, the result's
// exponent falls by one at most, and its unit to a quarter. The rounder then looks for halves of
// that unit, or else for eighths of the old one, and three guard digits hold either.
//
// Each operand has its own shifter. A swap would save one, but make four rows of gates wait for one wire.
module tfpu_add #(
    parameter N = 32,
    parameter BINARY = 1
) (
    input  wire         subtract,
    input  wire         a_is_zero,
    input  wire [N-2:0] a_n_nonzero,
    input  wire [N-2:0] a_n_negative,
    input  wire [N-1:0] a_nonzero,
    input  wire [N-1:0] a_negative,
    input  wire [N-1:0] a_scale,
    input  wire         b_is_zero,
    input  wire [N-2:0] b_n_nonzero,
    input  wire [N-2:0] b_n_negative,
    input  wire [N-1:0] b_nonzero,
    input  wire [N-1:0] b_negative,
    input  wire [N-1:0] b_scale,
    output wire [N+6:0] plus,
    output wire [N+6:0] minus,
    output wire [  N:0] top            // the weight of digit W - 1
);
  localparam BITS = $clog2(N) + 1;  // a distance of N + 4 leaves only the tail

  wire b_leads;
  wire [BITS-1:0] a_distance, b_distance;
  tfpu_gap #(N, BITS) gap (
      .a_is_zero(a_is_zero),
      .a_n_nonzero(a_n_nonzero),
      .a_n_negative(a_n_negative),
      .a_scale(a_scale[BITS+2:0]),
      .b_is_zero(b_is_zero),
      .b_n_nonzero(b_n_nonzero),
      .b_n_negative(b_n_negative),
      .b_scale(b_scale[BITS+2:0]),
      .b_leads(b_leads),
      .a_distance(a_distance),
      .b_distance(b_distance)
  );
  assign top = b_leads ? {b_scale[N-1], b_scale} : {a_scale[N-1], a_scale};

  // The signed-digit core adds x and y. The binary one subtracts, since the difference of two rows of
  // bits is a row of signed digits as it stands. Either way a negation is a change of b's signs.
  wire negates = subtract == (BINARY == 0);
  wire [N+6:0] x_plus, x_minus, y_plus, y_minus;
  tfpu_align #(N, 5, BITS, BINARY) a_aligner (
      .m_nonzero(a_nonzero),
      .m_negative(a_negative),
      .distance(a_distance),
      .plus(x_plus),
      .minus(x_minus)
  );
  tfpu_align #(N, 5, BITS, BINARY) b_aligner (
      .m_nonzero(b_nonzero),
      .m_negative(b_nonzero & (b_negative ^ {N{negates}})),
      .distance(b_distance),
      .plus(y_plus),
      .minus(y_minus)
  );

  wire [N+6:0] sum_plus, sum_minus;
  tfpu_sparse_add #(N + 7) adder (x_plus, x_minus, y_plus, y_minus, sum_plus, sum_minus);
  assign plus  = BINARY != 0 ? x_plus : sum_plus;
  assign minus = BINARY != 0 ? y_plus : sum_minus;
endmodule
