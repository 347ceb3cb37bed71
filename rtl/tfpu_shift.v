// Shifts a nonadjacent form to the right, and keeps the sign of what falls off: a sticky trit.
//
// Each rank takes two bits of the distance, decoded onto four wires, so that no wire drives more than
// one gate for each place. The long shifts come first, which makes each rank narrower than the last.
//
// Two neighbours have one sign between them, and only the last rank parts them. So the other ranks
// move three wires for two digits: the sign is written in both places, and synthesis merges the twins.
module tfpu_shift #(
    parameter IN   = 16,  // digits that go in
    parameter OUT  = 8,   // the last digits, which come out
    parameter BITS = 4    // of the distance
) (
    input  wire [  IN-1:0] x_nonzero,
    input  wire [  IN-1:0] x_negative,
    input  wire [BITS-1:0] distance,
    output wire [ OUT-1:0] nonzero,
    output wire [ OUT-1:0] negative,
    output wire            rest_nonzero,
    output wire            rest_negative
);
  localparam RANKS = (BITS + 1) / 2;
  localparam [2*IN-1:0] EVEN = {IN{2'b01}};

  wire [2*RANKS-1:0] counts = {{BITS % 2{1'b0}}, distance};
  wire [IN-1:0] pair_signs = (x_negative | x_negative >> 1) & EVEN[IN-1:0];

  function [IN-1:0] moved(input [IN-1:0] row, input [3:0] chosen, input integer stride);
    moved = {IN{chosen[0]}} & row | {IN{chosen[1]}} & row >> stride
          | {IN{chosen[2]}} & row >> 2 * stride | {IN{chosen[3]}} & row >> 3 * stride;
  endfunction

  genvar r, k;
  generate
    for (r = 0; r <= RANKS; r = r + 1) begin : rank
      wire [IN-1:0] digits, signs;
      wire lost, lost_negative;
      if (r == 0) begin : entry
        assign digits = x_nonzero;
        assign signs = pair_signs | pair_signs << 1;
        assign lost = 1'b0;
        assign lost_negative = 1'b0;
      end else begin : move
        localparam SPAN = 1 << 2 * (RANKS - r);
        wire [1:0] count = counts[2*(RANKS-r)+:2];
        assign digits = moved(rank[r-1].digits, 4'b0001 << count, SPAN);
        assign signs  = moved(rank[r-1].signs, 4'b0001 << count, SPAN);

        // Up to three spans fall off. They stand left of all that earlier ranks lost, so they overrule it.
        wire [2:0] span_nonzero, span_negative;
        for (k = 0; k < 3; k = k + 1) begin : span
          wire [IN-1:0] from_digits = rank[r-1].digits >> k * SPAN;
          wire [IN-1:0] from_signs = rank[r-1].signs >> k * SPAN;
          wire [$clog2(SPAN+1)-1:0] unused_place;
          tfpu_leading #(SPAN + 1) sticky (
              .nonzero({1'b0, from_digits[SPAN-1:0]}),
              .negative({1'b0, from_signs[SPAN-1:0]}),
              .any(span_nonzero[k]),
              .place(unused_place),
              .is_negative(span_negative[k])
          );
          wire unused_above = |{from_digits, from_signs};
        end
        wire [1:0] unused_span;
        tfpu_leading #(4) sticky (
            .nonzero({span_nonzero & {&count, count[1], |count}, rank[r-1].lost}),
            .negative({span_negative, rank[r-1].lost_negative}),
            .any(lost),
            .place(unused_span),
            .is_negative(lost_negative)
        );
      end
    end
  endgenerate

  assign nonzero = rank[RANKS].digits[OUT-1:0];
  assign negative = rank[RANKS].signs[OUT-1:0] & nonzero;
  assign rest_nonzero = rank[RANKS].lost;
  assign rest_negative = rank[RANKS].lost_negative;
  wire unused_digits = |{rank[RANKS].digits, rank[RANKS].signs};
endmodule
