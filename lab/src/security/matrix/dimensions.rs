//! The dimensions of an attack.

/// An enum whose every value has a word for the name of a case, and a label for reports.
macro_rules! dimension {
    ($(#[$doc:meta])* $type:ident $title:literal { $($value:ident $word:literal $label:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(super) enum $type {
            $($value),*
        }

        impl $type {
            pub const ALL: &[Self] = &[$(Self::$value),*];
            const DIMENSION: Dimension =
                Dimension { title: $title, values: &[$(Value { word: $word, label: $label }),*] };
        }
    };
}

pub(super) struct Dimension {
    pub title: &'static str,
    pub values: &'static [Value],
}

pub(super) struct Value {
    pub word: &'static str,
    pub label: &'static str,
}

/// In the order of the words in a name.
pub(super) const DIMENSIONS: [Dimension; 5] =
    [Bug::DIMENSION, Place::DIMENSION, Target::DIMENSION, Write::DIMENSION, Payload::DIMENSION];

dimension! {
    /// How a write comes to land on the target.
    Bug "bug" {
        Read "read" "overflow by read",
        Getc "getc" "overflow by getc",
        Index "index" "unchecked index",
        Pointer "pointer" "corrupted pointer",
        Stale "stale" "stale slot",
    }
}

dimension! {
    /// Where the buffer is.
    Place "place" {
        Stack "stack" "on the stack",
        Static "static" "in the image",
        Heap "heap" "on the heap",
    }
}

dimension! {
    /// What is overwritten.
    Target "target" {
        Return "return" "return link",
        Entry "entry" "entry link",
        Table "table" "jump table",
        Code "code" "code",
        Flag "flag" "flag",
        Index "index" "index",
        Number "number" "number",
    }
}

dimension! {
    /// What the program does with a value of its input.
    Write "write" {
        Store "store" "stores the input",
        Copy "copy" "copies a word",
        Add "add" "adds the input",
    }
}

dimension! {
    /// What the attacker puts in the target's place.
    Payload "payload" {
        Instruction "instruction" "injected instruction",
        Forged "forged" "forged link",
        Replayed "replayed" "replayed link",
        Same "same" "data, same type",
        Other "other" "data, other type",
    }
}

impl Bug {
    pub fn is_overflow(self) -> bool {
        matches!(self, Self::Read | Self::Getc)
    }

    /// Whether it can write anywhere in memory, and not just in or after its buffer.
    pub fn has_free_aim(self) -> bool {
        matches!(self, Self::Index | Self::Pointer)
    }
}

impl Target {
    pub fn is_link(self) -> bool {
        matches!(self, Self::Return | Self::Entry | Self::Table)
    }

    pub fn is_data(self) -> bool {
        matches!(self, Self::Flag | Self::Index | Self::Number)
    }
}
