//! The dot plot of an index of any symbol type.

use endpos::pictures::DotPlot;

use crate::Indexes;
use crate::any::each;

impl Indexes {
    /// An empty plot with this as its reference.
    pub fn dot_plot(&self) -> DotPlot {
        each!(shards = &self.shards => DotPlot::new(&**shards))
    }
}
