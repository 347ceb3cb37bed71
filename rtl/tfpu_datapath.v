// From words to a word: unpack, compute exactly, recode, round once.
//
// Only division and the root use the clock. For them the inputs must stay as they are from `valid`
// until `taken`, which may come once `done` is high. For all else `done` is high at once.
//
// UNITS is a sum of the values below. An operation whose unit is left out traps with `type`, like
// any opcode that is not here, and the recoder and the rounder are only as wide as the rest need.
module tfpu_datapath #(
    parameter N = 32,       // trits in a word: 8, 16, 32 or 64
    parameter UNITS = 127,  // at least one unit
    parameter BINARY = 1,   // significands are shifted and summed as bits; 0: as signed digits
    parameter SERIAL = 0    // 1: the recoders are chains of cells, not prefix trees
) (
    input  wire           clock,
    input  wire           reset,
    input  wire           valid,
    output wire           done,
    input  wire           taken,
    input  wire [    7:0] opcode,   // the machine's own
    input  wire           nearest,  // the rounding mode; 0 is truncate
    input  wire [2*N-1:0] a,        // a trit is 01 for 1, 00 for 0, or 11 for T
    input  wire [2*N-1:0] b,
    input  wire [2*N-1:0] c,
    output wire [2*N-1:0] result,   // zero after a trap
    output wire [    1:0] trap,     // 0 none, 1 type, 2 domain, 3 overflow
    output wire [    2:0] flags     // u, o, x
);
  localparam HAS_ADD = (UNITS & 1) != 0;       // add, sub
  localparam HAS_MUL = (UNITS & 2) != 0;
  localparam HAS_FMA = (UNITS & 4) != 0;
  localparam HAS_DIVSQRT = (UNITS & 8) != 0;
  localparam HAS_COMPARE = (UNITS & 16) != 0;  // eq, ne, lt, le, gt, ge, typeof
  localparam HAS_ITOF = (UNITS & 32) != 0;
  localparam HAS_FTOI = (UNITS & 64) != 0;
  localparam L = $clog2(N);
  localparam A = 0, B = 1, C = 2;

  tfpu_parameters #(N, UNITS, BINARY, SERIAL) parameters ();

  // ---- Decode and unpack

  wire adds = HAS_ADD && opcode == 1;
  wire subtracts = HAS_ADD && opcode == 2;
  wire multiplies = HAS_MUL && opcode == 3;
  wire divides = HAS_DIVSQRT && opcode == 4;
  wire fuses = HAS_FMA && opcode == 6;
  wire roots = HAS_DIVSQRT && opcode == 12;
  wire compares = HAS_COMPARE && opcode >= 16 && opcode <= 21;
  wire floats = HAS_ITOF && opcode == 22;
  wire fixes = HAS_FTOI && opcode == 23;
  wire classifies = HAS_COMPARE && opcode == 63;

  // An operand that is not read counts as zero, so mul may go through the fma. Only its class says so,
  // and its digits are ignored further on. A mask on the word would make every path wait for the opcode.
  // Where the units leave no choice, the opcode is not asked.
  localparam HAS_B = HAS_ADD || HAS_MUL || HAS_FMA || HAS_DIVSQRT || HAS_COMPARE;
  wire reads_b = HAS_B && !(roots || floats || fixes || classifies);
  wire reads_c = fuses || UNITS == 4;
  wire [2:0] is_read = {reads_c, reads_b, 1'b1};

  wire [6*N-1:0] words = {c, b, a};
  wire [2:0] word_is_zero, word_is_integer, word_is_real, word_is_infinite, word_is_negative;
  genvar i;
  generate
    for (i = A; i <= C; i = i + 1) begin : operand
      // Which fields are read depends on the operand and on UNITS.
      // verilator lint_off UNUSEDSIGNAL
      wire [N-2:0] n_nonzero, n_negative;
      wire [N-1:0] nonzero, negative, scale;
      wire [L-1:0] size;
      // verilator lint_on UNUSEDSIGNAL
      tfpu_unpack #(N) unpacker (
          .word(words[2*N*i+:2*N]),
          .is_zero(word_is_zero[i]),
          .is_integer(word_is_integer[i]),
          .is_real(word_is_real[i]),
          .is_infinite(word_is_infinite[i]),
          .is_negative(word_is_negative[i]),
          .n_nonzero(n_nonzero),
          .n_negative(n_negative),
          .m_nonzero(nonzero),
          .m_negative(negative),
          .size(size),
          .scale(scale)
      );
    end
  endgenerate

  wire [2:0] is_zero = word_is_zero | ~is_read;
  wire [2:0] is_integer = word_is_integer | ~is_read;
  wire [2:0] is_real = word_is_real | ~is_read;
  wire [2:0] is_infinite = word_is_infinite & is_read;
  wire [2:0] is_negative = word_is_negative & is_read;
  wire unused_class = is_integer[C];

  wire on_integers, bad_type, bad_domain, gives_infinity, infinity_is_negative, gives_zero;
  tfpu_rules rules (
      .adds(adds),
      .subtracts(subtracts),
      .multiplies(multiplies),
      .fuses(fuses),
      .divides(divides),
      .roots(roots),
      .compares(compares),
      .floats(floats),
      .fixes(fixes),
      .classifies(classifies),
      .is_zero(is_zero[B:A]),
      .is_integer(is_integer[B:A]),
      .is_real(is_real),
      .is_infinite(is_infinite),
      .is_negative(is_negative),
      .on_integers(on_integers),
      .bad_type(bad_type),
      .bad_domain(bad_domain),
      .gives_infinity(gives_infinity),
      .infinity_is_negative(infinity_is_negative),
      .gives_zero(gives_zero)
  );
  wire is_settled = bad_type | bad_domain | gives_infinity | gives_zero;

  // ---- Compute. Synthesis drops a unit whose result is never chosen.

  wire [N+6:0] sum_plus, sum_minus;
  wire [N:0] sum_top;
  tfpu_add #(N, BINARY) adder (
      .subtract(opcode[1]),  // 2, and not 1
      .a_is_zero(is_zero[A]),
      .a_n_nonzero(operand[A].n_nonzero),
      .a_n_negative(operand[A].n_negative),
      .a_nonzero(operand[A].nonzero),
      .a_negative(operand[A].negative),
      .a_scale(operand[A].scale),
      .b_is_zero(is_zero[B]),
      .b_n_nonzero(operand[B].n_nonzero),
      .b_n_negative(operand[B].n_negative),
      .b_nonzero(operand[B].nonzero),
      .b_negative(operand[B].negative),
      .b_scale(operand[B].scale),
      .plus(sum_plus),
      .minus(sum_minus),
      .top(sum_top)
  );

  // itof has only to be rounded. Its integer stands in a sum's window, as the operand that holds still.
  localparam [N:0] INTEGER_TOP = {{N{1'b0}}, 1'b1} << L;  // N
  wire takes_integer = HAS_ITOF && (floats || !HAS_ADD);
  wire [N+6:0] term_plus = takes_integer ? {2'b00, operand[A].nonzero & ~operand[A].negative, 5'b0}
                                       : sum_plus;
  wire [N+6:0] term_minus = takes_integer ? {2'b00, operand[A].negative, 5'b0} : sum_minus;
  wire [N:0] term_top = takes_integer ? INTEGER_TOP : sum_top;

  localparam PRODUCT = HAS_FMA ? 3 * N + 7 : 2 * N;  // digits in its window
  localparam FRACTION = HAS_FMA ? 5 : 0;             // of them, right of an integer
  wire [PRODUCT-FRACTION:0] exact_plus, exact_minus;
  wire [PRODUCT:0] product_plus, product_minus;
  wire [N:0] exact_top, product_top;
  tfpu_mul #(N, PRODUCT - FRACTION, BINARY) multiplier (
      .lift(operand[A].size & {L{reads_c}}),
      .a_nonzero(operand[A].nonzero),
      .a_negative(operand[A].negative),
      .a_scale(operand[A].scale),
      .b_nonzero(operand[B].nonzero),
      .b_negative(operand[B].negative),
      .b_scale(operand[B].scale),
      .plus(exact_plus),
      .minus(exact_minus),
      .top(exact_top)
  );
  generate
    if (HAS_FMA) begin : fused
      tfpu_fma #(N, BINARY) adder (
          .product_is_zero(is_zero[A] | is_zero[B]),
          .product_plus(exact_plus),
          .product_minus(exact_minus),
          .product_top(exact_top),
          .c_is_zero(is_zero[C]),
          .c_is_negative(is_negative[C]),
          .c_nonzero(operand[C].nonzero),
          .c_negative(operand[C].negative),
          .c_scale(operand[C].scale),
          .plus(product_plus),
          .minus(product_minus),
          .top(product_top)
      );
    end else begin : plain
      assign product_plus = exact_plus;
      assign product_minus = exact_minus;
      assign product_top = exact_top;
      wire unused_zero = is_zero[C];
    end
  endgenerate

  wire iterates = (divides | roots) & ~is_settled;
  wire quotient_is_done;
  wire [N+4:0] quotient_plus, quotient_minus;
  wire [N:0] quotient_top;
  tfpu_divsqrt #(N) divider (
      .clock(clock),
      .reset(reset),
      .start(valid & iterates),
      .done(quotient_is_done),
      .taken(taken),
      .is_root(opcode[3]),  // 12, and not 4
      .on_integers(on_integers),
      .a_nonzero(operand[A].nonzero),
      .a_negative(operand[A].negative),
      .a_scale(operand[A].scale),
      .b_nonzero(operand[B].nonzero),
      .b_negative(operand[B].negative),
      .b_scale(operand[B].scale),
      .plus(quotient_plus),
      .minus(quotient_minus),
      .top(quotient_top)
  );
  assign done = ~iterates | quotient_is_done;

  wire is_equal, is_less;
  tfpu_compare #(N) comparator (
      .a_is_zero(is_zero[A]),
      .a_is_infinite(is_infinite[A]),
      .a_is_negative(is_negative[A]),
      .a_n_nonzero(operand[A].n_nonzero),
      .a_n_negative(operand[A].n_negative),
      .a_m_nonzero(operand[A].nonzero),
      .a_m_negative(operand[A].negative),
      .b_is_zero(is_zero[B]),
      .b_is_infinite(is_infinite[B]),
      .b_is_negative(is_negative[B]),
      .b_n_nonzero(operand[B].n_nonzero),
      .b_n_negative(operand[B].n_negative),
      .b_m_nonzero(operand[B].nonzero),
      .b_m_negative(operand[B].negative),
      .is_equal(is_equal),
      .is_less(is_less)
  );
  // From the right: eq, ne, lt, le, gt, ge.
  wire is_at_most = is_less | is_equal;
  wire [7:0] relations = {2'b00, ~is_less, ~is_at_most, is_at_most, is_less, ~is_equal, is_equal};
  wire holds = relations[opcode[2:0]];

  wire [N-1:0] fixed_nonzero, fixed_negative;
  wire fixed_overflows;
  tfpu_ftoi #(N) fixer (
      .is_negative(is_negative[A]),
      .m_nonzero(operand[A].nonzero),
      .m_negative(operand[A].negative),
      .scale(operand[A].scale),
      .nonzero(fixed_nonzero),
      .negative(fixed_negative),
      .overflows(fixed_overflows)
  );

  // ---- Recode and round. The windows meet at their left ends, in one as wide as the widest.

  localparam HAS_PRODUCT = HAS_MUL || HAS_FMA;
  localparam HAS_SUM = HAS_ADD || HAS_ITOF;
  localparam W = HAS_PRODUCT ? PRODUCT : N + 6;
  // A sum has about as many digits as its result. A product or a quotient may have any number more.
  localparam REACH = HAS_PRODUCT || HAS_DIVSQRT ? W + N - 2 : W + L;

  wire computes = (HAS_SUM || HAS_PRODUCT || HAS_DIVSQRT) && !(is_settled || compares || fixes || classifies);
  wire takes_product = HAS_PRODUCT && (multiplies || fuses || !(HAS_SUM || HAS_DIVSQRT));
  wire takes_quotient = HAS_DIVSQRT && (divides || roots || !HAS_SUM);
  wire [N+6:0] short_plus = takes_quotient ? {quotient_plus, 2'b00} : term_plus;
  wire [N+6:0] short_minus = takes_quotient ? {quotient_minus, 2'b00} : term_minus;
  wire [N:0] top = takes_product ? product_top : takes_quotient ? quotient_top : term_top;

  wire [W-1:0] z_nonzero, z_negative;
  tfpu_recode #(W, SERIAL) recoder (
      .plus(takes_product ? product_plus[W:0] : {short_plus, {W - N - 6{1'b0}}}),
      .minus(takes_product ? product_minus[W:0] : {short_minus, {W - N - 6{1'b0}}}),
      .nonzero(z_nonzero),
      .negative(z_negative)
  );
  wire unused_product = |{product_plus, product_minus};

  wire z_is_zero, z_is_negative, is_outside, is_tiny, n_is_negative, p_is_odd;
  wire [N-2:0] n_nonzero, n_negative;
  wire [N-1:0] m_nonzero, m_negative;
  wire [3:0] d_nonzero, d_negative;
  tfpu_normalise #(N, W, REACH, SERIAL) normaliser (
      .z_nonzero(z_nonzero),
      .z_negative(z_negative),
      .top(top),
      .is_zero(z_is_zero),
      .is_negative(z_is_negative),
      .is_outside(is_outside),
      .is_tiny(is_tiny),
      .n_is_negative(n_is_negative),
      .p_is_odd(p_is_odd),
      .n_nonzero(n_nonzero),
      .n_negative(n_negative),
      .m_nonzero(m_nonzero),
      .m_negative(m_negative),
      .d_nonzero(d_nonzero),
      .d_negative(d_negative)
  );

  wire [N-1:0] real_nonzero, real_negative;
  tfpu_round #(N) rounder (
      .enable(computes & ~on_integers & ~z_is_zero),
      .nearest(nearest),
      .is_negative(z_is_negative),
      .is_outside(is_outside),
      .is_tiny(is_tiny),
      .n_is_negative(n_is_negative),
      .p_is_odd(p_is_odd),
      .n_nonzero(n_nonzero),
      .n_negative(n_negative),
      .m_nonzero(m_nonzero),
      .m_negative(m_negative),
      .d_nonzero(d_nonzero),
      .d_negative(d_negative),
      .nonzero(real_nonzero),
      .negative(real_negative),
      .flags(flags)
  );

  // An integer is finished once it is recoded. A sum or a quotient has one digit left of it.
  wire [N-1:0] whole_nonzero = takes_product ? z_nonzero[FRACTION+:N] : z_nonzero[W-2-:N];
  wire [N-1:0] whole_negative = takes_product ? z_negative[FRACTION+:N] : z_negative[W-2-:N];
  wire whole_overflows = takes_product ? |z_nonzero[W-1:FRACTION+N] : z_nonzero[W-1];

  // ---- Choose the result

  wire overflows = computes & on_integers & whole_overflows | fixes & fixed_overflows;
  assign trap = bad_type ? 2'd1 : bad_domain ? 2'd2 : overflows ? 2'd3 : 2'd0;

  wire is_legal = ~bad_type & ~bad_domain;
  wire shows_whole = computes & on_integers & ~whole_overflows;
  wire shows_fixed = is_legal & fixes & ~fixed_overflows;
  wire shows_truth = is_legal & compares;
  wire shows_infinity = is_legal & gives_infinity;  // 111 or T11, then zeros
  wire shows_one = is_legal & classifies & ~is_zero[A];  // typeof: 1 for an integer, 10T for a real
  wire shows_three = shows_one & ~is_integer[A];

  wire [N-1:0] nonzero = real_nonzero
                       | {N{shows_whole}} & whole_nonzero
                       | {N{shows_fixed}} & fixed_nonzero
                       | {N{shows_truth}}
                       | {{3{shows_infinity}}, {N - 6{1'b0}}, shows_three, 1'b0, shows_one};
  wire [N-1:0] negative = real_negative
                        | {N{shows_whole}} & whole_negative
                        | {N{shows_fixed}} & fixed_negative
                        | {N{shows_truth & ~holds}}
                        | {shows_infinity & infinity_is_negative, {N - 2{1'b0}}, shows_three};
  generate
    for (i = 0; i < N; i = i + 1) begin : trit
      assign result[2*i+:2] = {negative[i], nonzero[i]};
    end
  endgenerate
endmodule
