// The leading nonzero digit of a row: whether there is one, its place, and its sign.
//
// A tree of multiplexers, in which each node takes its left half's answer if that has a digit.
// Each rank is written across the whole row. Place 0 holds the root, and synthesis drops the rest.
module tfpu_leading #(
    parameter W = 8
) (
    input  wire [        W-1:0] nonzero,
    input  wire [        W-1:0] negative,
    output wire                 any,
    output wire [$clog2(W)-1:0] place,       // 0 if there is no digit
    output wire                 is_negative  // negative[0] if there is none
);
  localparam DEPTH = $clog2(W);

  reg [W-1:0] found, in_left, sign;
  reg [DEPTH*W-1:0] index;  // a row for each bit of the place
  integer r, k;

  always @* begin
    found = nonzero;
    sign  = negative;
    index = {DEPTH * W{1'b0}};
    for (r = 0; r < DEPTH; r = r + 1) begin
      in_left = found >> (1 << r);
      found = found | in_left;
      sign = in_left & sign >> (1 << r) | ~in_left & sign;
      for (k = 0; k < r; k = k + 1)
        index[k*W+:W] = in_left & index[k*W+:W] >> (1 << r) | ~in_left & index[k*W+:W];
      index[r*W+:W] = in_left;
    end
  end

  assign any = found[0];
  assign is_negative = sign[0];
  genvar i;
  generate
    for (i = 0; i < DEPTH; i = i + 1) begin : root
      assign place[i] = index[i*W];
    end
  endgenerate
endmodule
