//! cut_search
