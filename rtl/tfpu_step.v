// A nonadjacent form plus or minus one, without a recoder. It has W digits before and after.
//
// Take a step up. A last digit of T cancels it, and a last 1 moves it one place to the left. Either
// way what is left of it lands on a zero, and the digit beside that decides:
//
//     00 + 1 = 01        T0 + 1 = 0T        10 + 1 = 0T, and 1 lands two places on
//
// So the only chain is an AND along every second digit.
module tfpu_step #(
    parameter W = 8
) (
    input  wire         enable,
    input  wire         down,
    input  wire [W-1:0] x_nonzero,
    input  wire [W-1:0] x_negative,
    output wire [W-1:0] nonzero,
    output wire [W-1:0] negative
);
  localparam [W-1:0] EVEN = {W / 2{2'b01}};  // W is even

  // The digits that stop the step, each at the place that it keeps the step from reaching.
  wire [W-1:0] along = x_nonzero & ~(x_negative ^ {W{down}});
  wire [W-1:0] stops = ~along << 1 | {{W - 1{1'b0}}, x_nonzero[0]};

  wire [W-1:0] even_stopped, odd_stopped;
  tfpu_prefix #(W) even_chain (.starts(stops & EVEN), .passes({W{1'b1}}), .carries(even_stopped));
  tfpu_prefix #(W) odd_chain (.starts(stops & ~EVEN), .passes({W{1'b1}}), .carries(odd_stopped));

  wire [W-1:0] lands = {W{enable}} & (EVEN & ~even_stopped | ~EVEN & ~odd_stopped);
  wire [W-1:0] cleared = {lands[W-2:0], enable};

  assign nonzero  = lands | x_nonzero & ~cleared;
  assign negative = lands & ({W{down}} ^ x_nonzero >> 1) | x_negative & ~cleared;
endmodule
