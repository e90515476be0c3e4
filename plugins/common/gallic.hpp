// The source of the SIRD models and of the methods that date and fit waves.
#pragma once

namespace cordon {

inline constexpr const char* gallic_citation =
    "Gallic, Lubrano and Michel (2022). Optimal lockdowns for COVID-19 pandemics: Analyzing the "
    "efficiency of sanitary policies in Europe. Journal of Public Economic Theory 24(5), 944-967. "
    "doi:10.1111/jpet.12556";

} // namespace cordon
