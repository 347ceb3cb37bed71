// A carry chain in logarithmic depth:
//
//     carries[i] = starts[i] | passes[i] & carries[i - 1]
//
// Two ranks join the places in blocks of four, a Kogge-Stone tree finds the carry out of each block,
// and two ranks fill in the places between. A node holds its span's carry out for a carry in of 0 and
// of 1. That costs about what generate and propagate do, and a synthesiser that is saving area is less
// ready to turn it back into a ripple carry.
//
// Each rank is written across the whole row, and a mask picks the places that have a cell.
module tfpu_prefix #(
    parameter W = 8
) (
    input  wire [W-1:0] starts,
    input  wire [W-1:0] passes,
    output wire [W-1:0] carries
);
  localparam DEPTH = $clog2(W);

  function [W-1:0] places(input integer first, input integer stride);
    integer i;
    for (i = 0; i < W; i = i + 1) places[i] = i >= first && (i - first) % stride == 0;
  endfunction

  genvar r;
  generate
    for (r = 0; r <= DEPTH + 2; r = r + 1) begin : rank
      wire [W-1:0] if_0, if_1;
      if (r == 0) begin : leaves
        assign if_0 = starts;
        assign if_1 = starts | passes;
      end else begin : joins
        localparam SPAN = r <= DEPTH ? 1 << (r - 1) : DEPTH + 3 - r;
        localparam FIRST = r > DEPTH ? 3 * SPAN - 1 : r > 2 ? SPAN + 3 : 2 * SPAN - 1;
        localparam [W-1:0] CELLS = places(FIRST, SPAN == 1 ? 2 : 4);
        assign if_0 = rank[r-1].if_0 | rank[r-1].if_1 & rank[r-1].if_0 << SPAN & CELLS;
        assign if_1 = rank[r-1].if_0 & CELLS | rank[r-1].if_1 & (rank[r-1].if_1 << SPAN | ~CELLS);
      end
    end
  endgenerate

  assign carries = rank[DEPTH+2].if_0;
  wire [W-1:0] unused_carries = rank[DEPTH+2].if_1;
endmodule
