//! The tests that use `mmf` from outside, as one program so that it links once.

mod backends;
mod command;
mod cut_search;
mod efficient;
mod files;
mod fuzz;
mod gallery;
mod language;
mod library;
mod manual;
mod maximal_support;
mod phi;
mod pictures;
mod plane_search;
mod published;
mod reverse_convex;
mod slips;
mod support;
mod verify;
