// The order of two nonadjacent forms. They compare as strings do: the first digit that differs decides.
module tfpu_order #(
    parameter W = 8
) (
    input  wire [W-1:0] x_nonzero,
    input  wire [W-1:0] x_negative,
    input  wire [W-1:0] y_nonzero,
    input  wire [W-1:0] y_negative,
    output wire         differs,
    output wire         is_less      // only if they differ
);
  wire [$clog2(W)-1:0] unused_place;
  tfpu_leading #(W) first_difference (
      .nonzero(x_nonzero ^ y_nonzero | x_negative ^ y_negative),
      .negative(x_negative | y_nonzero & ~y_negative),
      .any(differs),
      .place(unused_place),
      .is_negative(is_less)
  );
endmodule
