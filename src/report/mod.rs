//! Presents results as tables, SVG plots and HTML, all read from the SQL views.

mod curves;
mod guide;
mod history;
mod html;
mod plot;
mod replacement;
mod rows;
mod section;
mod table;
mod text_formats;
mod write;

pub use guide::Guide;
pub use html::{Cell, STYLE, changed_sentences, html_section, html_table};
pub use replacement::by_set;
pub use table::{Table, readable};
pub use text_formats::TableFormat;
pub use write::{Report, ReportWritten};
