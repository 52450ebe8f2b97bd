//! Why a bound fails: the page.

mod page;
