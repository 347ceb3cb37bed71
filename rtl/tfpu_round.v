// Makes a word and its flags from a truncated result, by way of `nearest` if that is asked for.
//
// What was cut off, d, is less than 2/3 of a unit. Within one exponent, `nearest` steps m by one if d
// is past a half. The ends of an exponent are harder. The border between two exponents lies 2/3 of a
// unit beyond the last value on each side if that side's p is even, and 1/3 if it is odd. The units
// differ too, so the midpoint of those two values is not on the border. In the result's own units:
//
//     m is          p is    the other exponent's p    the other value is nearer if d is
//     the least     even    p or p - 1                inward by more than 1/2
//                   even    p + 1                     inward by more than 3/8
//                   odd     p or p + 1                inward by more than 1/4
//     the greatest  even    p + 1                     outward by more than 1/2
//
// At any other end m stays. A tie goes where `truncate` sends it, so each test is strict.
// The finest of those borders is in eighths, so three digits of d and a sticky trit are enough.
module tfpu_round #(
    parameter N = 32
) (
    input  wire         enable,         // otherwise every output is zero
    input  wire         nearest,
    input  wire         is_negative,    // these are from tfpu_normalise
    input  wire         is_outside,
    input  wire         is_tiny,
    input  wire         n_is_negative,
    input  wire         p_is_odd,
    input  wire [N-2:0] n_nonzero,
    input  wire [N-2:0] n_negative,
    input  wire [N-1:0] m_nonzero,
    input  wire [N-1:0] m_negative,
    input  wire [  3:0] d_nonzero,
    input  wire [  3:0] d_negative,
    output wire [N-1:0] nonzero,        // the word
    output wire [N-1:0] negative,
    output wire [  2:0] flags           // u, o, x
);
  localparam [N-1:0] EVEN = {N / 2{2'b01}}, ODD = ~EVEN, NONE = 0, LAST = 1;

  function [N-1:0] reversed(input [N-1:0] row);
    integer i;
    for (i = 0; i < N; i = i + 1) reversed[i] = row[N-1-i];
  endfunction

  // The exponent as it stands in the word, and the places that it takes.
  wire [N-1:0] e_nonzero = reversed({1'b0, n_nonzero});
  wire [N-1:0] e_negative = reversed({1'b0, n_negative});
  wire [N-1:0] e_positive = e_nonzero & ~e_negative;
  wire [N-1:0] e_places;
  tfpu_prefix #(N) spread (.starts(e_nonzero), .passes(~NONE), .carries(e_places));
  wire n_is_nonzero = e_places[N-1];

  // ---- The neighbouring exponents

  // The value before the least of this exponent: n - 1, and the greatest m, which is 1010...
  wire [N-1:0] lower_n_nonzero, lower_n_negative, lower_places;
  tfpu_step #(N) decrement (
      .enable(1'b1),
      .down(1'b1),
      .x_nonzero({1'b0, n_nonzero}),
      .x_negative({1'b0, n_negative}),
      .nonzero(lower_n_nonzero),
      .negative(lower_n_negative)
  );
  tfpu_prefix #(N) lower_spread (.starts(reversed(lower_n_nonzero)), .passes(~NONE), .carries(lower_places));
  wire lower_p_is_odd = |(lower_places & ~(lower_places << 1) & ODD);
  wire [N-1:0] lower_m = ~lower_places & (lower_p_is_odd ? EVEN : ODD);
  wire [N-1:0] lower_nonzero = reversed(lower_n_nonzero) | lower_m;
  wire [N-1:0] lower_negative = reversed(lower_n_negative) | lower_m & {N{is_negative}};

  // A change in p shows in its parity, and the sign of n tells which way it went.
  wire lower_p_differs = lower_p_is_odd != p_is_odd;
  wire lower_p_is_more = lower_p_differs & n_is_nonzero & ~n_is_negative;
  wire lower_p_is_less = lower_p_differs & ~lower_p_is_more;

  // For an even p, n + 1 leaves more room only if n is T01010..., and it is then T0T0T...
  wire upper_p_is_more = n_is_negative & &(e_positive | ~(e_places << 1) | ODD);

  // ---- Nearest

  // The least m is 10T0T... and the greatest 10101..., with the sign of the result.
  wire [N-1:0] teeth = ~e_places >> 1 & (p_is_odd ? EVEN : ODD);
  wire teeth_are_positive = &(~teeth | m_nonzero & ~m_negative);
  wire teeth_are_negative = &(~teeth | m_negative);
  wire is_least = is_negative ? teeth_are_positive : teeth_are_negative;
  wire is_greatest = is_negative ? teeth_are_negative : teeth_are_positive;

  // d is a nonadjacent form, so it compares with 1/2 = .100, 3/8 = .10T and 1/4 = .010 as a string.
  // Its first digit is zero unless m is even.
  wire [3:0] inward = d_nonzero & (d_negative ^ {4{is_negative}});
  wire [3:0] outward = d_nonzero & ~inward;
  wire ends_inward = inward[1] | ~outward[1] & inward[0];
  wire ends_outward = outward[1] | ~inward[1] & outward[0];
  wire in_by_half = inward[3] & ends_inward;
  wire out_by_half = outward[3] & ends_outward;
  wire in_by_three_eighths = inward[3] & (~outward[1] | inward[0]);
  wire in_by_quarter = inward[2] & inward[0];

  wire falls = nearest & is_least & (p_is_odd ? in_by_quarter & ~lower_p_is_less
                                              : lower_p_is_more ? in_by_three_eighths : in_by_half);
  wire rises = nearest & is_greatest & out_by_half & upper_p_is_more;
  wire steps = nearest & (in_by_half | out_by_half & (~is_greatest | upper_p_is_more));

  // Only an even m takes a step, so its last digit can pass by, and the stepper needs one chain.
  // A rise is an ordinary step too, whose new first digit takes the place that the exponent frees.
  wire [N-1:0] stepped_nonzero, stepped_negative;
  tfpu_step #(N) stepper (
      .enable(steps),
      .down(d_negative[3]),
      .x_nonzero(m_nonzero & ~LAST),
      .x_negative(m_negative & ~LAST),
      .nonzero(stepped_nonzero),
      .negative(stepped_negative)
  );
  wire [N-1:0] risen = {N{rises}} & e_places & ODD;
  wire [N-1:0] near_nonzero = risen | e_nonzero & ~({N{rises}} & EVEN) | stepped_nonzero | m_nonzero & LAST;
  wire [N-1:0] near_negative = risen | e_negative & ~({N{rises}} & EVEN) | stepped_negative | m_negative & LAST;

  // ---- Pack

  // Past either end of the range the result is that end: n is 10101... or T0T0T..., and m one digit.
  wire gives_end = enable & is_outside;
  wire gives_lower = enable & ~is_outside & falls;
  wire gives_near = enable & ~is_outside & ~falls;
  wire [N-1:0] end_negative = ODD & {N{is_tiny}} | LAST & {N{is_negative}};
  wire [N-1:0] pure_nonzero = {N{gives_near}} & near_nonzero
                            | {N{gives_lower}} & lower_nonzero
                            | {N{gives_end}} & (ODD | LAST);
  wire [N-1:0] pure_negative = {N{gives_near}} & near_negative
                             | {N{gives_lower}} & lower_negative
                             | {N{gives_end}} & end_negative;

  // Point correction for n = 0: the second and third trits go from 01, 00 and 0T to T1, TT and 1T.
  wire corrects = gives_near & ~n_is_nonzero | gives_lower & ~lower_places[N-1];
  wire [1:0] marks = {~pure_negative[N-3], ~pure_nonzero[N-3]};
  assign nonzero  = pure_nonzero | {1'b0, {2{corrects}}, NONE[N-4:0]};
  assign negative = pure_negative | {1'b0, {2{corrects}} & marks, NONE[N-4:0]};

  // A result may pass an end of the range and still have that end's exponent. Then m is odd.
  wire goes_inward = inward[2] | ~outward[2] & ends_inward;
  wire goes_outward = outward[2] | ~inward[2] & ends_outward;
  wire underflows = is_outside ? is_tiny : &(e_negative | EVEN) & goes_inward;
  wire overflows = is_outside ? ~is_tiny : &(e_positive | EVEN) & goes_outward;
  assign flags = {3{enable}} & {underflows, overflows, is_outside | |d_nonzero};
endmodule
