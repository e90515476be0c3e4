// What the program says if it crashes, which a faulty plugin can make it do.
#pragma once

namespace cordon {

/// From now on, a crash names the plugin in which it happened before it ends the program.
void explain_crashes();

} // namespace cordon
