#pragma once

#include <QTest>

#include "tests/flow/support.hpp"

namespace brezza::testing {

inline void add_gas_rows() {
  QTest::addColumn<int>("gas");
  for (int index = 0; index < std::ssize(gases()); ++index) QTest::newRow(gases()[index].name) << index;
}

inline void add_degree_rows() {
  QTest::addColumn<int>("degree");
  for (int degree = 1; degree <= 4; ++degree) QTest::addRow("degree %d", degree) << degree;
}

}  // namespace brezza::testing
