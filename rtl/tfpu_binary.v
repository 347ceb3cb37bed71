// Signed digits to two's complement. A T borrows, a zero passes a borrow on, and a 1 absorbs it.
//
// W digits lie strictly between -2^W and 2^W, so they take W + 1 bits.
module tfpu_binary #(
    parameter W = 8
) (
    input  wire [W-1:0] nonzero,
    input  wire [W-1:0] negative,
    output wire [  W:0] bits       // the last borrow is the sign
);
  wire [W-1:0] borrows;
  tfpu_prefix #(W) chain (.starts(negative), .passes(~nonzero), .carries(borrows));

  assign bits = {1'b0, nonzero} ^ {borrows, 1'b0};
endmodule
