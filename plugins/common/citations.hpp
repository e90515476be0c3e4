// Sources that several plugins cite.
#pragma once

namespace cordon::cite {

inline constexpr const char* gallic_2022 =
    "Gallic, Lubrano and Michel (2022). Optimal lockdowns for COVID-19 pandemics: analyzing the "
    "efficiency of sanitary policies in Europe. Journal of Public Economic Theory 24(5), 944-967.";

inline constexpr const char* chaigneau_2020 =
    "Chaigneau (2020). When strong mitigation against a pandemic backfires. Working paper, "
    "Queen's University.";

inline constexpr const char* kochanczyk_2020 =
    "Kochańczyk and Lipniacki (2020). Evaluation of national responses to COVID-19 pandemic based "
    "on Pareto optimality. Preprint.";

inline constexpr const char* ferchiou_2020 =
    "Ferchiou, Bornet, Lhermie and Raboisson (2020). Frontiers in Public Health 8:606371, "
    "doi 10.3389/fpubh.2020.606371.";

} // namespace cordon::cite
