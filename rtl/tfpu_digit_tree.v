// The multiplier of the signed-digit core: a times b, modulo 2^W, in a tree of carry-free adders.
//
// Of two neighbouring digits of b at most one is nonzero, so there are N / 2 partial products. Each
// is a, or a one place on, with its signs kept or changed. Those are nonadjacent forms, which the
// first rank of the tree adds with half the cells of the others.
module tfpu_digit_tree #(
    parameter N = 32,
    parameter W = 2 * N + 1
) (
    input  wire [N-1:0] a_nonzero,
    input  wire [N-1:0] a_negative,
    input  wire [N-1:0] b_nonzero,
    input  wire [N-1:0] b_negative,
    output wire [W-1:0] plus,
    output wire [W-1:0] minus
);
  localparam DEPTH = $clog2(N) - 1;

  // A digit's sign can be copied onto the zero to its left, and then one row serves a and 2a.
  wire [N:0] a_signs = {1'b0, a_negative} | {a_negative, 1'b0};

  genvar r, k;
  generate
    for (r = 0; r <= DEPTH; r = r + 1) begin : rank
      for (k = 0; k < N >> (r + 1); k = k + 1) begin : node
        wire [W-1:0] sum_plus, sum_minus;
        if (r == 0) begin : partial_product
          wire [N:0] nonzero = {N + 1{b_nonzero[2*k]}} & {1'b0, a_nonzero}
                             | {N + 1{b_nonzero[2*k+1]}} & {a_nonzero, 1'b0};
          wire [N:0] signs = a_signs ^ {N + 1{|b_negative[2*k+:2]}};
          assign sum_plus  = {{W - N - 1{1'b0}}, nonzero & ~signs} << 2 * k;
          assign sum_minus = {{W - N - 1{1'b0}}, nonzero & signs} << 2 * k;
        end else if (r == 1) begin : sparse
          tfpu_sparse_add #(W) adder (
              .x_plus(rank[0].node[2*k].sum_plus),
              .x_minus(rank[0].node[2*k].sum_minus),
              .y_plus(rank[0].node[2*k+1].sum_plus),
              .y_minus(rank[0].node[2*k+1].sum_minus),
              .plus(sum_plus),
              .minus(sum_minus)
          );
        end else begin : dense
          // The digits to the right of the second term pass by the cells.
          localparam [W-1:0] CELLS = {W{1'b1}} << ((2 * k + 1) << r);
          wire [W-1:0] upper_plus, upper_minus;
          tfpu_digit_add #(W) adder (
              .x_plus(rank[r-1].node[2*k+1].sum_plus),
              .x_minus(rank[r-1].node[2*k+1].sum_minus),
              .y_plus(rank[r-1].node[2*k].sum_plus & CELLS),
              .y_minus(rank[r-1].node[2*k].sum_minus & CELLS),
              .plus(upper_plus),
              .minus(upper_minus)
          );
          assign sum_plus  = upper_plus | rank[r-1].node[2*k].sum_plus & ~CELLS;
          assign sum_minus = upper_minus | rank[r-1].node[2*k].sum_minus & ~CELLS;
        end
      end
    end
  endgenerate

  assign plus  = rank[DEPTH].node[0].sum_plus;
  assign minus = rank[DEPTH].node[0].sum_minus;
endmodule
