//! Results as SVG and HTML.
