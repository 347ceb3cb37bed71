// The multiplier of the binary core: a times b, modulo 2^W, in a tree of full adders.
//
// Only a is in two's complement. Two neighbouring digits of b make 0, 1 or 2 with a sign, so b is a
// Booth recoding as it stands, and there are N / 2 partial products. Each has N + 2 bits, to hold 2a.
//
// The tree leaves two rows, s and c, which no adder joins: s + c = s - ~c - 1, so they are signed
// digits for the recoder once the tree has been given a -1 to add.
module tfpu_bit_tree #(
    parameter N = 32,
    parameter W = 2 * N + 1
) (
    input  wire [  N:0] a_bits,
    input  wire [N-1:0] b_nonzero,
    input  wire [N-1:0] b_negative,
    output wire [W-1:0] plus,
    output wire [W-1:0] minus
);
  localparam PRODUCTS = N / 2;
  localparam TERMS = PRODUCTS + 2;
  localparam ROWS = 3 * TERMS - 4;  // each rank of full adders takes three rows and gives two

  // No sign is extended. Each is inverted, which adds its weight, and the constant takes that off.
  localparam [W-1:0] SIGN_WEIGHTS = {{W - N{1'b0}}, {PRODUCTS{2'b01}}} << (N + 1);
  localparam [W-1:0] CONSTANT = ~SIGN_WEIGHTS;  // with the -1

  // A negative partial product is only inverted. The 1 that it lacks rides in the next row.
  wire [N-1:0] lacks = (b_negative | b_negative >> 1) & {PRODUCTS{2'b01}};

  genvar k;
  generate
    for (k = 0; k < ROWS; k = k + 1) begin : row
      wire [W-1:0] bits;
      if (k < PRODUCTS) begin : partial_product
        wire [N+1:0] multiple = {N + 2{b_nonzero[2*k]}} & {a_bits[N], a_bits}
                              | {N + 2{b_nonzero[2*k+1]}} & {a_bits, 1'b0};
        wire [N+1:0] term = multiple ^ {N + 2{lacks[2*k]}} ^ {1'b1, {N + 1{1'b0}}};
        assign bits = {{W - N - 2{1'b0}}, term} << 2 * k | {{W - N{1'b0}}, lacks} & 3 << 2 * k >> 2;
      end else if (k == PRODUCTS) begin : last_one
        assign bits = {{W - N{1'b0}}, lacks} & 3 << 2 * k >> 2;
      end else if (k < TERMS) begin : constant
        assign bits = CONSTANT;
      end else begin : full_adders
        // The rows wait in a queue, which makes the tree as shallow as it can be.
        localparam FIRST = (k - TERMS) / 2 * 3;
        wire [W-1:0] odd = row[FIRST].bits ^ row[FIRST+1].bits;
        assign bits = (k - TERMS) % 2 == 0 ? (odd & row[FIRST+2].bits | ~odd & row[FIRST].bits) << 1
                                           : odd ^ row[FIRST+2].bits;
      end
    end
  endgenerate

  assign plus  = row[ROWS-1].bits;
  assign minus = ~row[ROWS-2].bits;
endmodule
