// Stops elaboration if a parameter of tfpu_datapath has a value that it cannot have. There is no logic.
//
// Verilog-2005 has no way to refuse but to ask for a module that does not exist, whose name is then
// the message. Yosys may take such a module for a black box, so it is given a real error.
module tfpu_parameters #(
    parameter N = 32,
    parameter UNITS = 127,
    parameter BINARY = 1,
    parameter SERIAL = 0
) ();
  localparam BAD_N = N != 8 && N != 16 && N != 32 && N != 64;
  localparam BAD_UNITS = UNITS < 1 || UNITS > 127;
  localparam BAD_BINARY = BINARY != 0 && BINARY != 1;
  localparam BAD_SERIAL = SERIAL != 0 && SERIAL != 1;

  generate
`ifdef YOSYS
    if (BAD_N) $error("tfpu_N_must_be_8_16_32_or_64");
    if (BAD_UNITS) $error("tfpu_UNITS_must_be_1_to_127");
    if (BAD_BINARY) $error("tfpu_BINARY_must_be_0_or_1");
    if (BAD_SERIAL) $error("tfpu_SERIAL_must_be_0_or_1");
`else
    if (BAD_N) begin : bad_n
      tfpu_N_must_be_8_16_32_or_64 refusal ();
    end
    if (BAD_UNITS) begin : bad_units
      tfpu_UNITS_must_be_1_to_127 refusal ();
    end
    if (BAD_BINARY) begin : bad_binary
      tfpu_BINARY_must_be_0_or_1 refusal ();
    end
    if (BAD_SERIAL) begin : bad_serial
      tfpu_SERIAL_must_be_0_or_1 refusal ();
    end
`endif
  endgenerate
endmodule
