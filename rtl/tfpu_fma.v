// Adds c to an exact product, for the rounder.
//
// The product holds still, and c slides along a window of W = 3N + 7 digits:
//
//     | carry | c at distance 0, N | 1 | the product, 2N | guard, 3 | tail, 2 |
//
// A c that belongs farther left stays at distance 0. The product is then less than a quarter of c's
// unit, and no border lies so near, so only its sign matters.
//
// One factor has been lifted to N digits, so the product has at least N - 1. Then a c that can
// cancel it ends within the guard digits, and is added exactly. With any smaller c the sum has at
// least N - 2 digits, so half of the result's unit is no less than the last guard digit.
module tfpu_fma #(
    parameter N = 32,
    parameter BINARY = 1
) (
    input  wire           product_is_zero,
    input  wire [3*N+2:0] product_plus,     // from tfpu_mul, in the window left of the guard digits
    input  wire [3*N+2:0] product_minus,
    input  wire [    N:0] product_top,
    input  wire           c_is_zero,        // then nothing else of c is read
    input  wire           c_is_negative,
    input  wire [  N-1:0] c_nonzero,
    input  wire [  N-1:0] c_negative,
    input  wire [  N-1:0] c_scale,
    output wire [3*N+7:0] plus,
    output wire [3*N+7:0] minus,
    output wire [    N:0] top               // the weight of digit W - 1
);
  localparam BITS = $clog2(N) + 2;  // a distance of 3N + 5 leaves only the tail
  localparam BELOW = 2 * N + 6;     // places right of c at distance 0

  wire [N+1:0] gap = {product_top[N], product_top} - {{2{c_scale[N-1]}}, c_scale};
  wire c_leads = product_is_zero | ~c_is_zero & gap[N+1];
  wire is_far = |gap[N:BITS];

  // The low bits of the gap come early, and its high bits late. So c slides by the low bits alone,
  // and the high bits only choose between that, a c that stays, and one that is all in the tail.
  wire stays = ~c_is_zero & c_leads;
  wire slides = ~c_is_zero & ~c_leads & ~is_far;
  wire vanishes = ~c_is_zero & ~c_leads & is_far;

  wire [3*N+7:0] slid_plus, slid_minus;
  tfpu_align #(N, BELOW, BITS, BINARY) aligner (
      .m_nonzero(c_nonzero),
      .m_negative(c_negative),
      .distance(gap[BITS-1:0]),
      .plus(slid_plus),
      .minus(slid_minus)
  );

  // The other two, in the aligner's form. The tail is a quarter, with the sign of c.
  wire [N:0] c_bits;
  tfpu_binary #(N) converter (.nonzero(c_nonzero), .negative(c_negative), .bits(c_bits));
  wire [N+1:0] still_plus = BINARY != 0 ? {c_bits[N], c_bits} : {2'b00, c_nonzero & ~c_negative};
  wire [N+1:0] still_minus = BINARY != 0 ? {N + 2{1'b0}} : {2'b00, c_negative};
  wire [3*N+7:0] tail_plus = BINARY != 0 ? {{3 * N + 7{c_is_negative}}, 1'b1}
                                       : {{3 * N + 7{1'b0}}, ~c_is_negative};
  wire [3*N+7:0] tail_minus = {{3 * N + 7{1'b0}}, BINARY == 0 && c_is_negative};

  wire [3*N+7:0] moved_plus = {{N + 2{stays}} & still_plus, {BELOW{1'b0}}}
                            | {3 * N + 8{slides}} & slid_plus
                            | {3 * N + 8{vanishes}} & tail_plus;
  wire [3*N+7:0] moved_minus = {{N + 2{stays}} & still_minus, {BELOW{1'b0}}}
                             | {3 * N + 8{slides}} & slid_minus
                             | {3 * N + 8{vanishes}} & tail_minus;

  tfpu_digit_add #(3 * N + 3, BINARY) adder (
      .x_plus(product_plus),
      .x_minus(product_minus),
      .y_plus(moved_plus[3*N+7:5]),
      .y_minus(moved_minus[3*N+7:5]),
      .plus(plus[3*N+7:5]),
      .minus(minus[3*N+7:5])
  );
  assign plus[4:0] = moved_plus[4:0];
  assign minus[4:0] = moved_minus[4:0];
  assign top = c_leads ? {c_scale[N-1], c_scale} : product_top;
endmodule
