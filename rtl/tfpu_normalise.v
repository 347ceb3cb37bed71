// Finds a result's exponent n, and cuts its nonadjacent form after the p = N - size(n) digits that
// n leaves room for. That is all there is to `truncate`.
//
// The kept digits go straight to the right edge of the word, so one shifter both normalises the
// result and makes way for the exponent.
module tfpu_normalise #(
    parameter N = 32,
    parameter W = 64,             // digits of the result
    parameter REACH = W + N - 2,  // the most that its leading place and size(n) add up to
    parameter SERIAL = 0
) (
    input  wire [W-1:0] z_nonzero,
    input  wire [W-1:0] z_negative,
    input  wire [  N:0] top,            // the weight of digit W - 1; signed
    output wire         is_zero,
    output wire         is_negative,
    output wire         is_outside,     // n leaves no room, and then only this and the next mean anything
    output wire         is_tiny,        // outside on the side of zero
    output wire         n_is_negative,
    output wire         p_is_odd,
    output wire [N-2:0] n_nonzero,
    output wire [N-2:0] n_negative,
    output wire [N-1:0] m_nonzero,
    output wire [N-1:0] m_negative,
    output wire [  3:0] d_nonzero,      // the first three digits that were cut off, and a sticky trit
    output wire [  3:0] d_negative
);
  localparam L = $clog2(N);
  localparam Z = $clog2(W);  // bits of a count of leading zeros
  localparam BITS = $clog2(REACH + 1);

  // In a row of 2^Z digits, the count of leading zeros is the leading place inverted.
  wire any;
  wire [Z-1:0] padded_place;
  tfpu_leading #(1 << Z) first_digit (
      .nonzero({z_nonzero, {(1 << Z) - W{1'b0}}}),
      .negative({z_negative, {(1 << Z) - W{1'b0}}}),
      .any(any),
      .place(padded_place),
      .is_negative(is_negative)
  );
  wire [Z-1:0] zeros = ~padded_place;
  assign is_zero = ~any;

  // n = top - zeros is a row of signed digits as it stands, so the recoder does the subtraction.
  wire [1:0] excess, unused_signs;
  tfpu_recode #(N + 1, SERIAL) recoder (
      .plus({top[N], top}),
      .minus({{N + 2 - Z{1'b0}}, zeros}),
      .nonzero({excess, n_nonzero}),
      .negative({unused_signs, n_negative})
  );
  assign is_outside = |excess;
  assign is_tiny = top[N];

  wire [L-1:0] size;
  wire unused_any;
  tfpu_leading #(N) exponent_size ({n_nonzero, 1'b0}, {n_negative, 1'b0}, unused_any, size, n_is_negative);
  assign p_is_odd = size[0];

  // With N - 1 zeros after it, z moves right by its leading place and by size(n). That leaves its
  // first digit at place N - 1 - size(n) = p - 1. Three more zeros make room for what is cut off.
  localparam integer FIRST = W - 1;
  wire [BITS-1:0] place = FIRST[BITS-1:0] - {{BITS - Z{1'b0}}, zeros};
  tfpu_shift #(W + N + 2, N + 3, BITS) shifter (
      .x_nonzero({z_nonzero, {N + 2{1'b0}}}),
      .x_negative({z_negative, {N + 2{1'b0}}}),
      .distance(place + {{BITS - L{1'b0}}, size}),
      .nonzero({m_nonzero, d_nonzero[3:1]}),
      .negative({m_negative, d_negative[3:1]}),
      .rest_nonzero(d_nonzero[0]),
      .rest_negative(d_negative[0])
  );
endmodule
