//! plane_search
