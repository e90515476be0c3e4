// Readies the heap for a study that reads large tables.
#pragma once

namespace cordon {

/// Asks that the next 64 MB of the heap come in huge pages. A study of data is over in a tenth of a
/// second, of which page faults take two fifths on a virtual machine. Without glibc, does nothing.
void prefer_huge_pages();

} // namespace cordon
