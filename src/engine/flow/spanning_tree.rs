//! A rooted spanning tree whose arcs can be exchanged in time proportional to the path between them.

/// What a node knows of the arc to its parent.
pub(crate) trait Link: Copy {
    /// The same arc as seen from its other end.
    fn reversed(self) -> Self;
}

/// The root is the last node. A ring threads the nodes in preorder, so a subtree is a run of it.
#[derive(Clone, Debug)]
pub(crate) struct SpanningTree<L> {
    pub parent: Vec<u32>,
    pub link: Vec<L>,
    /// The number of nodes in each subtree.
    pub size: Vec<u32>,
    next: Vec<u32>,
    previous: Vec<u32>,
    /// The end of each subtree's run.
    last: Vec<u32>,
}

/// The subtree of `top` is cut off, and hung below `anchor` by its node `hook`.
#[derive(Clone, Copy)]
pub(crate) struct Exchange {
    pub top: usize,
    pub hook: usize,
    pub anchor: usize,
    /// The lowest common ancestor of `hook` and `anchor`.
    pub apex: usize,
}

impl<L: Link> SpanningTree<L> {
    /// `order` lists every node but the root, parents before their children.
    pub fn new(parent: Vec<u32>, link: Vec<L>, order: &[u32]) -> Self {
        let (count, root) = (parent.len(), parent.len() - 1);
        let mut size = vec![1; count];
        for &node in order.iter().rev() {
            size[parent[node as usize] as usize] += size[node as usize];
        }
        let mut preorder = vec![root as u32; count];
        let mut free = vec![1; count];
        for &node in order {
            let slot = &mut free[parent[node as usize] as usize];
            let place = std::mem::replace(slot, *slot + size[node as usize]);
            preorder[place as usize] = node;
            free[node as usize] = place + 1;
        }
        let (mut next, mut previous, mut last) = (vec![0; count], vec![0; count], vec![0; count]);
        for (place, &node) in preorder.iter().enumerate() {
            let following = preorder[(place + 1) % count];
            next[node as usize] = following;
            previous[following as usize] = node;
            last[node as usize] = preorder[place + size[node as usize] as usize - 1];
        }
        SpanningTree { parent, link, size, next, previous, last }
    }

    pub fn root(&self) -> usize {
        self.parent.len() - 1
    }

    pub fn parent_of(&self, node: usize) -> usize {
        self.parent[node] as usize
    }

    /// Every node but the root, parents before their children.
    pub fn descending(&self) -> impl Iterator<Item = usize> + '_ {
        self.subtree(self.root()).skip(1)
    }

    pub fn subtree(&self, top: usize) -> impl Iterator<Item = usize> + '_ {
        self.run(top, self.size[top] as usize)
    }

    /// The nodes that are not in the subtree of `top`.
    pub fn outside(&self, top: usize) -> impl Iterator<Item = usize> + '_ {
        let first = self.next[self.last[top] as usize] as usize;
        self.run(first, self.parent.len() - self.size[top] as usize)
    }

    fn run(&self, mut node: usize, length: usize) -> impl Iterator<Item = usize> + '_ {
        (0..length).map(move |_| {
            let following = self.next[node] as usize;
            std::mem::replace(&mut node, following)
        })
    }

    /// The nodes from `node` up to its ancestor `apex`, which is left out.
    pub fn path(&self, node: usize, apex: usize) -> impl Iterator<Item = usize> + '_ {
        std::iter::successors(Some(node), |&node| Some(self.parent_of(node)))
            .take_while(move |&node| node != apex)
    }

    /// The lowest common ancestor.
    pub fn apex(&self, mut a: usize, mut b: usize) -> usize {
        while a != b {
            if self.size[a] < self.size[b] {
                a = self.parent_of(a);
            } else {
                b = self.parent_of(b);
            }
        }
        a
    }

    /// `link` is the new arc as seen from the hook.
    pub fn exchange(&mut self, exchange: Exchange, link: L) {
        let Exchange { top, hook, anchor, apex } = exchange;
        let moved = self.size[top];
        self.cut_run(top, apex);
        let end = self.turn_over(top, hook, link);
        self.parent[hook] = anchor as u32;
        self.join(end, self.next[anchor]);
        self.join(anchor as u32, hook as u32);
        self.replace_last(anchor, anchor as u32, end);
        let mut node = anchor;
        while node != apex {
            self.size[node] += moved;
            node = self.parent_of(node);
        }
    }

    /// Takes the subtree of `top` out of the ring, and out of its ancestors' sizes below `apex`.
    fn cut_run(&mut self, top: usize, apex: usize) {
        let (before, end) = (self.previous[top], self.last[top]);
        self.join(before, self.next[end as usize]);
        self.replace_last(self.parent_of(top), end, before);
        let mut node = self.parent_of(top);
        while node != apex {
            self.size[node] -= self.size[top];
            node = self.parent_of(node);
        }
    }

    /// Makes `hook` the top of the detached subtree of `top`, and returns the end of its new run.
    fn turn_over(&mut self, top: usize, hook: usize, link: L) -> u32 {
        let total = self.size[top];
        let (mut child, mut end) = (hook, self.last[hook]);
        let (mut child_end, mut child_size) = (end, self.size[hook]);
        let (mut before, mut after) = (self.previous[hook], self.next[end as usize]);
        let mut node = self.parent_of(hook);
        let mut carried = std::mem::replace(&mut self.link[hook], link);
        self.size[hook] = total;
        // Each node of the path follows its former child, with its run closed over the child's.
        while child != top {
            let (above, node_end, node_before) =
                (self.parent_of(node), self.last[node], self.previous[node]);
            self.join(end, node as u32);
            end = before;
            if node_end != child_end {
                self.join(before, after);
                (end, after) = (node_end, self.next[node_end as usize]);
            }
            self.parent[node] = child as u32;
            carried = std::mem::replace(&mut self.link[node], carried.reversed());
            child_size = std::mem::replace(&mut self.size[node], total - child_size);
            (child, child_end, before, node) = (node, node_end, node_before, above);
        }
        while child != hook {
            self.last[child] = end;
            child = self.parent_of(child);
        }
        self.last[hook] = end;
        end
    }

    /// For `node` and each of its ancestors whose run ends at `old`.
    fn replace_last(&mut self, mut node: usize, old: u32, new: u32) {
        while self.last[node] == old {
            self.last[node] = new;
            if node == self.root() {
                break;
            }
            node = self.parent_of(node);
        }
    }

    fn join(&mut self, first: u32, second: u32) {
        self.next[first as usize] = second;
        self.previous[second as usize] = first;
    }
}
