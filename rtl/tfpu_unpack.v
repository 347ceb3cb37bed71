// Classifies a word by its point signature, and parts its exponent n from its significand m.
//
// A real is NAF(n) reversed and then NAF(m), so the last digit of each field is at an end of the
// word. Masks part them, and nothing is shifted. The significand stays a whole number, and `scale`
// is the weight of the place just left of the word:
//
//     value = m * 2^(scale - N)        scale = n + size(n) + 1
//
// An integer is then simply an m whose scale is N, and it goes through the same units as a real.
module tfpu_unpack #(
    parameter N = 32
) (
    input  wire [      2*N-1:0] word,         // a trit is 01 for 1, 00 for 0, or 11 for T
    output wire                 is_zero,
    output wire                 is_integer,   // or zero
    output wire                 is_real,      // or zero, or an infinity
    output wire                 is_infinite,
    output wire                 is_negative,  // of a real
    output wire [        N-2:0] n_nonzero,    // m has at least one digit
    output wire [        N-2:0] n_negative,
    output wire [        N-1:0] m_nonzero,
    output wire [        N-1:0] m_negative,
    output wire [$clog2(N)-1:0] size,         // the places left of m in a real
    output wire [        N-1:0] scale         // signed; |n| is below 2^N / 3
);
  localparam L = $clog2(N);

  wire [N-1:0] nonzero, negative;
  genvar i;
  generate
    for (i = 0; i < N; i = i + 1) begin : trit
      assign {negative[i], nonzero[i]} = word[2*i+:2];
    end
  endgenerate
  wire is_ternary = ~|(negative & ~nonzero);

  // Point correction marks n = 0 with three nonzero trits at the left edge. Undo it: the second and
  // third are T1 for 01, TT for 00, and 1T for 0T. What remains, 11, is kept for the infinities.
  wire is_corrected = &nonzero[N-1:N-3];
  wire is_escape = is_corrected & ~negative[N-2] & ~negative[N-3];
  wire [N-1:0] added = {1'b0, is_corrected, is_corrected & negative[N-2] & negative[N-3], {N - 3{1'b0}}};
  wire [N-1:0] pure_nonzero = nonzero & ~added;
  wire [N-1:0] pure_negative = negative & ~added;

  // Two nonzero digits meet only at the point, and the right one leads m. A real has just one point.
  wire [N-1:0] point = {is_corrected, pure_nonzero[N-1:1] & pure_nonzero[N-2:0]};
  wire [N-1:0] from_point;
  tfpu_prefix #(N) spread (.starts(point), .passes({N{1'b1}}), .carries(from_point));
  wire [N-1:0] in_exponent = from_point << 1;
  wire has_point = from_point[N-1];
  wire is_finite = has_point & ~|(point & in_exponent) & ~is_escape;

  assign is_zero = ~|nonzero;
  assign is_integer = is_ternary & ~has_point;
  assign is_infinite = is_escape & ~|nonzero[N-4:0];
  assign is_real = is_ternary & (is_zero | is_finite | is_infinite);
  assign is_negative = |(point & negative);

  assign m_nonzero = pure_nonzero & ~in_exponent;
  assign m_negative = pure_negative & ~in_exponent;
  generate
    for (i = 0; i < N - 1; i = i + 1) begin : exponent
      assign n_nonzero[i]  = nonzero[N-1-i] & in_exponent[N-1-i];
      assign n_negative[i] = negative[N-1-i] & in_exponent[N-1-i];
    end
  endgenerate

  // The size is N - 1 less the place of the point, which is that place inverted. With no point it
  // comes out as N - 1, and that gives an integer its scale.
  generate
    for (i = 0; i < L; i = i + 1) begin : encoder
      localparam [N-1:0] PLACES_WITH_BIT = {N >> (i + 1){{1 << i{1'b1}}, {1 << i{1'b0}}}};
      assign size[i] = ~|(point & PLACES_WITH_BIT);
    end
  endgenerate

  wire [N-1:0] n;
  tfpu_binary #(N - 1) converter (.nonzero(n_nonzero), .negative(n_negative), .bits(n));
  assign scale = n + {{N - L - 1{1'b0}}, {1'b0, size} + 1'b1};
endmodule
