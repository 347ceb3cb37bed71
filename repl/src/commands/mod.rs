//! The commands.

mod assign;
mod breakpoints;
mod dispatch;
mod examine;
mod execute;
mod explain;
mod frames;
mod help;
mod info;
mod list;
mod load;
mod location;
mod motion;
mod obey;
mod points;
mod print;
mod settings;
mod stop;
mod switches;
mod table;
mod text;
mod view;

pub use self::table::{Takes, find, topics};
