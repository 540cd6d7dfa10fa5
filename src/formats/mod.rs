//! One file for each outside format.

mod arc_table;
mod cells;
mod detect;
mod dimacs;
mod graphml;
mod lp;
mod mps;
mod network;
mod node_link;
mod program;
mod spelling;
mod supplies;
mod table;
mod text;
mod tntp;
pub(crate) mod written;

pub(crate) use arc_table::Ends;
pub(crate) use cells::{Cell, column_key};
pub(crate) use detect::Format;
pub(crate) use network::{NetworkFile, read_network};
pub(crate) use program::{FileRow, ProgramFile, read_program};
pub(crate) use supplies::read_supplies;
pub(crate) use text::{Limit, TextFile};
pub(crate) use tntp::tntp_coordinates;
