// The order of two reals or two integers.
//
// Words do not compare as strings, since the exponent is reversed. So the fields are compared, and an
// infinity is given one more digit of exponent. So both orders are of N digits.
module tfpu_compare #(
    parameter N = 32
) (
    input  wire         a_is_zero,
    input  wire         a_is_infinite,
    input  wire         a_is_negative,
    input  wire [N-2:0] a_n_nonzero,
    input  wire [N-2:0] a_n_negative,
    input  wire [N-1:0] a_m_nonzero,
    input  wire [N-1:0] a_m_negative,
    input  wire         b_is_zero,
    input  wire         b_is_infinite,
    input  wire         b_is_negative,
    input  wire [N-2:0] b_n_nonzero,
    input  wire [N-2:0] b_n_negative,
    input  wire [N-1:0] b_m_nonzero,
    input  wire [N-1:0] b_m_negative,
    output wire         is_equal,
    output wire         is_less
);
  wire n_differs, n_is_less, m_differs, m_is_less;
  tfpu_order #(N) exponents (
      .x_nonzero({a_is_infinite, a_n_nonzero}),
      .x_negative({1'b0, a_n_negative}),
      .y_nonzero({b_is_infinite, b_n_nonzero}),
      .y_negative({1'b0, b_n_negative}),
      .differs(n_differs),
      .is_less(n_is_less)
  );
  tfpu_order #(N) significands (a_m_nonzero, a_m_negative, b_m_nonzero, b_m_negative, m_differs, m_is_less);

  // With a zero, or with unlike signs, the significands alone are in the right order.
  wire by_exponent = n_differs & ~a_is_zero & ~b_is_zero & (a_is_negative == b_is_negative);

  assign is_equal = ~n_differs & ~m_differs;
  assign is_less  = by_exponent ? n_is_less ^ a_is_negative : m_differs & m_is_less;
endmodule
