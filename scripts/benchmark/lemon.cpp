// Times LEMON's network simplex on a DIMACS minimum-cost flow from standard input.
// Prints the status, the cost and the seconds, with reading left out.
#include <lemon/dimacs.h>
#include <lemon/network_simplex.h>
#include <lemon/smart_graph.h>

#include <chrono>
#include <cstdio>
#include <iostream>

int main() {
    using Graph = lemon::SmartDigraph;
    using Simplex = lemon::NetworkSimplex<Graph, long long>;
    Graph graph;
    Graph::ArcMap<long long> lower(graph), capacity(graph), cost(graph);
    Graph::NodeMap<long long> supply(graph);
    lemon::readDimacsMin(std::cin, graph, lower, capacity, cost, supply);

    const auto start = std::chrono::steady_clock::now();
    Simplex simplex(graph);
    const auto status = simplex.lowerMap(lower).upperMap(capacity).costMap(cost).supplyMap(supply).run();
    const std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - start;

    const bool optimal = status == Simplex::OPTIMAL;
    const long double total = optimal ? simplex.totalCost<long double>() : 0;
    std::printf("%s %.0Lf %.6f\n", optimal ? "optimal" : "none", total, seconds.count());
}
