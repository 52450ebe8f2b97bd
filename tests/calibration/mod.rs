//! Verdicts on generated modules whose growths are known.
//! The benchmark `calibration` gives the rates.

mod cases;
mod generator;
mod sample;
mod score;
mod scoring;
