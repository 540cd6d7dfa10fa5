//! The MIP of blocking cuts.

use crate::context::Context;
use crate::error::{Error, Result};
use crate::model::Model;
use crate::reference::Reference;

pub(crate) fn build(_model: &Model, _context: &Context) -> Result<Reference> {
    Err(Error::Unsupported("this class has no reference".into()))
}
