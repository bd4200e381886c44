// Answers with the last shape of the question.
#include "../../examples/adapter.hpp"

int main() {
    serve([](double, const std::vector<Rings>& shapes) { return shapes.back(); });
}
