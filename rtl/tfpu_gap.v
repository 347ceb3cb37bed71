// How far each term of a sum must move right to meet the other. One of the two distances is zero.
//
// An exponent may fill nearly the whole word, but only a small difference has to be known exactly.
// So just the low bits of the scales are subtracted. The exponents' digits tell, with no carry chain,
// which is the greater and whether they are far apart.
module tfpu_gap #(
    parameter N = 32,
    parameter BITS = $clog2(N) + 1  // of a distance; the largest stands for any greater one
) (
    input  wire            a_is_zero,
    input  wire [   N-2:0] a_n_nonzero,
    input  wire [   N-2:0] a_n_negative,
    input  wire [BITS+2:0] a_scale,       // the low bits, enough for a gap below 16N
    input  wire            b_is_zero,
    input  wire [   N-2:0] b_n_nonzero,
    input  wire [   N-2:0] b_n_negative,
    input  wire [BITS+2:0] b_scale,
    output wire            b_leads,       // b holds still; if neither moves, either answer is right
    output wire [BITS-1:0] a_distance,
    output wire [BITS-1:0] b_distance
);
  // A scale never falls as n rises. So if the scales differ, the exponents give their order.
  wire differs, a_is_less;
  tfpu_order #(N - 1) order (a_n_nonzero, a_n_negative, b_n_nonzero, b_n_negative, differs, a_is_less);
  assign b_leads = a_is_zero | ~b_is_zero & a_is_less;
  wire moves_a = ~b_is_zero & differs & a_is_less;
  wire moves_b = ~a_is_zero & differs & ~a_is_less;

  // Take the digits that weigh 4N and more. Two nonadjacent forms differ by one just if, digit by digit,
  // they differ by 0...01T...T or its negative, as 10T0 and 0101 do. If these digits are so near or equal,
  // the scales are within 16N of each other, and their low bits give the gap. If not, it is at least 2N.
  localparam LOW = BITS + 1;
  wire [N-2:LOW] is_odd = a_n_nonzero[N-2:LOW] ^ b_n_nonzero[N-2:LOW];
  wire [N-2:LOW] is_two = ~is_odd & (a_n_negative[N-2:LOW] ^ b_n_negative[N-2:LOW]);
  wire [N-2:LOW] is_below = a_n_negative[N-2:LOW] | b_n_nonzero[N-2:LOW] & ~b_n_negative[N-2:LOW];
  wire [N-2:LOW] turns = is_below ^ is_below >> 1;
  wire [N-2:LOW] breaks = is_odd >> 1 & (~is_odd | ~(turns ^ is_odd >> 2));
  wire is_far = |(is_two | breaks);

  wire [BITS+2:0] a_gap = b_scale - a_scale;
  wire [BITS+2:0] b_gap = a_scale - b_scale;
  assign a_distance = {BITS{moves_a}} & (a_gap[BITS-1:0] | {BITS{is_far | |a_gap[BITS+2:BITS]}});
  assign b_distance = {BITS{moves_b}} & (b_gap[BITS-1:0] | {BITS{is_far | |b_gap[BITS+2:BITS]}});
endmodule
