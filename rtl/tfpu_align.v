// Shifts a significand to the right, and sums up what falls off in two more digits, the tail.
//
// A sticky bit will not do, since truncation's borders lie at thirds of a unit. The tail stands in
// for the fraction that fell off, and lies in the same third:
//
//     fraction     0    0 to 1/3    1/3 to 2/3    2/3 to 1
//     tail         0    1/4         1/2           3/4, or -1/4 of the next unit
//
// So with any whole number added, the tail and the fraction are on the same side of every third.
// A nonadjacent form gives the third away: its first lost digit is nonzero just in the middle one.
module tfpu_align #(
    parameter N = 32,
    parameter BELOW = 5,  // places right of m at distance 0, the tail's two included
    parameter BITS = 6,   // of the distance, whose largest value must move it past the tail
    parameter BINARY = 1
) (
    input  wire [      N-1:0] m_nonzero,
    input  wire [      N-1:0] m_negative,
    input  wire [   BITS-1:0] distance,
    output wire [N+BELOW+1:0] plus,        // with two places on the left, for a carry and the recoder
    output wire [N+BELOW+1:0] minus        // zero in the binary core, whose plus is two's complement
);
  localparam KEPT = N + BELOW - 1;  // down to the first lost digit

  wire [KEPT-1:0] nonzero, negative;
  wire rest_nonzero, rest_negative;
  tfpu_shift #(KEPT, KEPT, BITS) shifter (
      .x_nonzero({m_nonzero, {BELOW - 1{1'b0}}}),
      .x_negative({m_negative, {BELOW - 1{1'b0}}}),
      .distance(distance),
      .nonzero(nonzero),
      .negative(negative),
      .rest_nonzero(rest_nonzero),
      .rest_negative(rest_negative)
  );
  wire is_middle = nonzero[0];
  wire is_outer = rest_nonzero & ~is_middle;

  // The binary core shifts one row of bits. Of the digits it reads only the last and the sticky trit.
  wire [N:0] m_bits;
  tfpu_binary #(N) converter (.nonzero(m_nonzero), .negative(m_negative), .bits(m_bits));
  wire [KEPT+1:0] bits = $signed({m_bits[N], m_bits, {BELOW - 1{1'b0}}}) >>> distance;

  assign plus = BINARY != 0 ? {bits[KEPT+1:1], bits[0] | is_middle, is_outer}
                            : {2'b00, nonzero & ~negative, is_outer & ~rest_negative};
  assign minus = BINARY != 0 ? {KEPT + 3{1'b0}} : {2'b00, negative, is_outer & rest_negative};
endmodule
