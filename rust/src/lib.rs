//! The engines behind `assortline`. They see tastes only as values of a CDF, and only `bindings` knows Python.

pub mod error;
pub mod runtime;

#[cfg(feature = "python")]
mod bindings;
