//! Cambini and Sodini's random networks.
