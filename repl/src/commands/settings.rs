//! The width and the mode, and what becomes of gdb's settings.

use tfpu_isa_spec::{MACHINE_WIDTHS, Rounding, text::excerpt};

use crate::{
    error::{Done, Error},
    front::Format,
    session::Repl,
};

/// The error for a name that is no setting, or for one of gdb's that cannot have that value here.
pub fn no_setting(name: &str) -> Error {
    let advice = match name {
        "exec-direction" => "`rc`, `rs`, `rn` and `rf` go backwards",
        "args" => "a program takes only input, as in `run < FILE`",
        "pagination" | "confirm" => "it is always off",
        "height" => "it is always unlimited",
        _ => "the settings are width and round",
    };
    Error::message(format_args!("`{}` cannot be set; {advice}", excerpt(name)))
}

impl Repl {
    /// Changes a setting, if there is one of that name.
    pub(super) fn change_setting(&mut self, name: &str, value: &str) -> Option<Done> {
        match (name, value) {
            ("width", width) => Some(self.set_width(width)),
            ("round" | "rounding" | "mode", mode) => Some(self.set_rounding(mode)),
            // These settings of gdb's are always so.
            ("pagination" | "confirm", "off") | ("height", "0" | "unlimited") => Some(Ok(())),
            _ => None,
        }
    }

    fn set_width(&mut self, text: &str) -> Done {
        let width = self.count(text, 0).ok().and_then(|width| u32::try_from(width).ok());
        let width = width
            .filter(|width| MACHINE_WIDTHS.contains(width))
            .ok_or_else(|| Error::message("the width is that of a word: 32, 64 or 128 trits"))?;
        // Without a program, the mode is whatever it has come to.
        let rounding =
            if self.path.is_some() { self.format.rounding } else { Some(self.debugger.machine().rounding()) };
        self.reload_as(Format { width: Some(width), rounding })?;
        self.say(format_args!("Started again, with words of {width} trits."))
    }

    fn set_rounding(&mut self, text: &str) -> Done {
        let names = Rounding::ALL.map(Rounding::name);
        let number =
            names.iter().position(|name| name.eq_ignore_ascii_case(text)).or_else(|| text.parse().ok());
        let (number, &mode) = number
            .and_then(|number| Some((number, Rounding::ALL.get(number)?)))
            .ok_or_else(|| Error::message(format_args!("the modes are {}", names.join(" and "))))?;
        if self.path.is_some() {
            self.reload_as(Format { rounding: Some(mode), ..self.format })?;
            return self.say(format_args!("Started again, in the mode {mode}."));
        }
        self.format.rounding = Some(mode);
        self.program.image.rounding = mode;
        self.execute(&format!("setround {number}"))
    }
}
