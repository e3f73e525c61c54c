#pragma once

#include <string>

namespace brezza::testing {

/// The text of docs/case-reference.md, from the schema.
std::string reference_page();

}  // namespace brezza::testing
