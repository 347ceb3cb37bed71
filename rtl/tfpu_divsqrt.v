// a / b or the root of a, one bit a cycle, for the rounder. The operands must stay until `taken`.
//
// A last remainder tells that a result y is inexact, but not in which third of a unit it lies. So
// the restoring recurrence finds 3y instead, as 3a / b or the root of 9a. Its bits come from the
// left, and a machine of three states divides them by three as they pass. That gives the bits of y,
// and the machine's last state is the third. The window has W = N + 4 digits:
//
//     | carry | y, N + 1 | tail, 2 |
//
// With N + 1 bits, the last is at most half of the result's unit. The tail is as in tfpu_align.
module tfpu_divsqrt #(
    parameter N = 32
) (
    input  wire         clock,
    input  wire         reset,
    input  wire         start,        // the operands are finite and not zero
    output wire         done,
    input  wire         taken,
    input  wire         is_root,
    input  wire         on_integers,  // the quotient is cut off, and ends at digit 3
    input  wire [N-1:0] a_nonzero,
    input  wire [N-1:0] a_negative,
    input  wire [N-1:0] a_scale,
    input  wire [N-1:0] b_nonzero,
    input  wire [N-1:0] b_negative,
    input  wire [N-1:0] b_scale,
    output wire [N+4:0] plus,
    output wire [N+4:0] minus,
    output wire [  N:0] top           // the weight of digit W - 1
);
  localparam L = $clog2(N);
  localparam P = L + 3;  // bits of a place, which lies between -2N - 2 and N + 2
  localparam integer PAIRS = N / 2 + 2;  // of bits in the radicand, which is below 12 * 2^N

  // The magnitudes, in binary.
  wire a_is_negative, b_is_negative, unused_a_any, unused_b_any, unused_b_sign;
  wire [L-1:0] unused_a_place, unused_b_place;
  tfpu_leading #(N) a_sign (a_nonzero, a_negative, unused_a_any, unused_a_place, a_is_negative);
  tfpu_leading #(N) b_sign (b_nonzero, b_negative, unused_b_any, unused_b_place, b_is_negative);
  wire [N-1:0] a_minus = a_is_negative ? a_nonzero & ~a_negative : a_negative;
  wire [N-1:0] b_minus = b_is_negative ? b_nonzero & ~b_negative : b_negative;
  wire [N-1:0] b_bits;
  tfpu_binary #(N) b_binary (.nonzero(b_nonzero), .negative(b_minus), .bits({unused_b_sign, b_bits}));

  // The digits of 2a fall between those of a, so 3a costs no adder. Then 9a is 3a + 6a.
  wire [N:0] tripled;
  wire unused_a_sign;
  tfpu_binary #(N + 1) a_binary (
      .nonzero({a_nonzero, 1'b0} | {1'b0, a_nonzero}),
      .negative({a_minus, 1'b0} | {1'b0, a_minus}),
      .bits({unused_a_sign, tripled})
  );
  wire [N+2:0] ninefold = {1'b0, tripled, 1'b0} + {2'b00, tripled};
  wire [N+3:0] radicand = a_scale[0] ? {ninefold, 1'b0} : {1'b0, ninefold};  // of an even scale

  reg busy;
  reg [P-1:0] place;      // of the last bit found; signed
  reg [N:0] y;
  reg [1:0] third;        // the bits of 3y so far, modulo 3
  reg [N+2:0] divisor;    // or the bits of the root 3y so far, which has two more than y
  reg [N+3:0] remainder;  // at most twice that root

  // The divisor is first moved up until bit N is set, a place a cycle. The dividend needs no such
  // move, since the recurrence simply runs until y is full.
  wire is_lifting = ~is_root & ~divisor[N];
  assign done = busy & (y[N] | on_integers & place[P-1]);

  wire [P-1:0] next_place = place + {{P - 1{~is_lifting}}, 1'b1};
  wire [2*N-1:0] pairs = {{N - 4{1'b0}}, radicand};
  wire [1:0] pair = next_place[P-1] ? 2'b00 : pairs[{next_place[L-1:0], 1'b0}+:2];

  // A root takes 4 * root + 1 from 4 * remainder + the next pair. A division takes 4 * divisor from
  // 2 * remainder, so its first bit stands one place left of where the lifting ended.
  wire [N+4:0] minuend = is_root ? {remainder[N+2:0], pair} : {remainder, 1'b0};
  wire [N+4:0] subtrahend = is_root ? {divisor, 2'b01} : {divisor, 2'b00};
  wire [N+5:0] trial = {1'b0, minuend} - {1'b0, subtrahend};
  wire fits = ~trial[N+5];
  wire unused_trial = trial[N+4];

  // 2 * third + fits, divided by three.
  wire y_bit = third[1] | third[0] & fits;
  wire [1:0] next_third = {third[1] & fits | third[0] & ~fits, third[1] ? ~fits : ~third[0] & fits};

  always @(posedge clock) begin
    busy <= ~reset & start & ~taken;
    if (!busy) begin
      place <= is_root ? PAIRS[P-1:0] : 2;
      y <= 0;
      third <= 0;
      divisor <= is_root ? 0 : {3'b000, b_bits};
      remainder <= is_root ? 0 : {3'b000, tripled};
    end else if (!done) begin
      place <= next_place;
      if (is_root || is_lifting) divisor <= {divisor[N+1:0], is_root & fits};
      if (!is_lifting) begin
        y <= {y[N-1:0], y_bit};
        third <= next_third;
        remainder <= fits ? trial[N+3:0] : minuend[N+3:0];
      end
    end
  end

  wire [1:0] tail = {|third, third[1] | ~third[0] & |remainder};
  wire [N+4:0] magnitude = {2'b00, y[N:1], on_integers ? 3'b000 : {y[0], tail}};
  wire is_negative = ~is_root & (a_is_negative ^ b_is_negative);
  assign plus  = is_negative ? 0 : magnitude;
  assign minus = is_negative ? magnitude : 0;

  // Digit W - 1 is N + 1 places left of the last bit. A root halves a's last place, a_scale - N.
  localparam integer QUOTIENT_BIAS = N + 1, ROOT_BIAS = N / 2 + 1;
  wire [P-1:0] offset = place + (is_root ? ROOT_BIAS[P-1:0] : QUOTIENT_BIAS[P-1:0]);
  wire [N:0] a_part = is_root ? {{2{a_scale[N-1]}}, a_scale[N-1:1]} : {a_scale[N-1], a_scale};
  wire [N:0] b_part = is_root ? 0 : {b_scale[N-1], b_scale};
  assign top = a_part - b_part + {{N + 1 - P{offset[P-1]}}, offset};
endmodule
