// A finite real as an integer, toward zero.
//
// The digits left of the units place are a nonadjacent form already. If the fraction has the other
// sign, they have gone one too far from zero.
module tfpu_ftoi #(
    parameter N = 32
) (
    input  wire         is_negative,
    input  wire [N-1:0] m_nonzero,
    input  wire [N-1:0] m_negative,
    input  wire [N-1:0] scale,
    output wire [N-1:0] nonzero,
    output wire [N-1:0] negative,
    output wire         overflows
);
  // The greatest exponent that fits is N - 1. Its size, LIFT, is how far m must then move left.
  localparam LIFT = $clog2(N) + 1;
  localparam BITS = $clog2(N) + 1;  // of a distance up to N + LIFT
  localparam integer GREATEST_SCALE = N + LIFT;

  wire is_tiny = scale[N-1];
  assign overflows = ~is_tiny & (|scale[N-2:BITS] | scale[BITS-1:0] > GREATEST_SCALE[BITS-1:0]);

  wire [N-1:0] whole_nonzero, whole_negative;
  wire has_fraction, fraction_is_negative;
  tfpu_shift #(N + LIFT, N, BITS) shifter (
      .x_nonzero({m_nonzero, {LIFT{1'b0}}}),
      .x_negative({m_negative, {LIFT{1'b0}}}),
      .distance(GREATEST_SCALE[BITS-1:0] - scale[BITS-1:0] | {BITS{is_tiny}}),
      .nonzero(whole_nonzero),
      .negative(whole_negative),
      .rest_nonzero(has_fraction),
      .rest_negative(fraction_is_negative)
  );

  tfpu_step #(N) toward_zero (
      .enable(has_fraction & (fraction_is_negative != is_negative)),
      .down(~is_negative),
      .x_nonzero(whole_nonzero),
      .x_negative(whole_negative),
      .nonzero(nonzero),
      .negative(negative)
  );
endmodule
