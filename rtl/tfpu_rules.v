// The type rules, and the arithmetic of zero and the infinities: every answer that needs no digits.
//
// An operand that the operation does not have comes in as zero, which every rule takes.
module tfpu_rules (
    input  wire       adds,         // at most one operation is high
    input  wire       subtracts,
    input  wire       multiplies,
    input  wire       fuses,
    input  wire       divides,
    input  wire       roots,
    input  wire       compares,
    input  wire       floats,       // itof
    input  wire       fixes,        // ftoi
    input  wire       classifies,   // typeof
    input  wire [1:0] is_zero,      // from tfpu_unpack, with a in bit 0
    input  wire [1:0] is_integer,
    input  wire [2:0] is_real,
    input  wire [2:0] is_infinite,
    input  wire [2:0] is_negative,
    output wire       on_integers,
    output wire       bad_type,
    output wire       bad_domain,   // each of these counts only if none above it is high
    output wire       gives_infinity,
    output wire       infinity_is_negative,
    output wire       gives_zero
);
  localparam A = 0, B = 1, C = 2;

  wire sums = adds | subtracts;
  wire forms_product = multiplies | fuses;
  wire takes_either = sums | multiplies | divides | compares | classifies;

  assign on_integers = takes_either & &is_integer;
  assign bad_type = ~(on_integers | floats & &is_integer | (takes_either | fuses | roots | fixes) & &is_real);

  // A sum has two terms, and so has a product with its addend. Either may be infinite.
  wire signs_differ = is_negative[A] ^ is_negative[B];
  wire first_is_infinite = is_infinite[A] | forms_product & is_infinite[B];
  wire first_is_negative = sums ? is_negative[A] : signs_differ;
  wire second_is_infinite = sums & is_infinite[B] | is_infinite[C];
  wire second_is_negative = sums ? is_negative[B] ^ subtracts : is_negative[C];

  assign bad_domain = first_is_infinite & second_is_infinite & (first_is_negative != second_is_negative)
                    | forms_product & first_is_infinite & (is_zero[A] | is_zero[B])
                    | divides & (is_infinite[A] & is_infinite[B] | is_zero[B] & is_integer[A])
                    | roots & is_negative[A]
                    | fixes & is_infinite[A];

  assign gives_infinity = ~compares & ~classifies
                        & (first_is_infinite | second_is_infinite | divides & is_zero[B]);
  assign infinity_is_negative = second_is_infinite ? second_is_negative : first_is_negative;
  assign gives_zero = (divides | roots) & (is_zero[A] | is_infinite[B]);
endmodule
