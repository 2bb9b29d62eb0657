// The functions of GSL that scripts can call, each with a letter for each parameter:
//   d  a real     p  a positive real     i  an integer     u  one that is not negative
//   m  a mode of precision     g  a random generator
//   s  a real with whose size the work grows     b  a positive one of those
#pragma once

// clang-format off
#define RITZ_GSL_FUNCTIONS(X) \
    X(cdf_beta_P, "ddd") X(cdf_beta_Pinv, "dbb") X(cdf_beta_Q, "ddd") X(cdf_beta_Qinv, "dbb") X(cdf_binomial_P, "udu") \
    X(cdf_binomial_Q, "udu") X(cdf_cauchy_P, "dd") X(cdf_cauchy_Pinv, "dd") X(cdf_cauchy_Q, "dd") \
    X(cdf_cauchy_Qinv, "dd") X(cdf_chisq_P, "dd") X(cdf_chisq_Pinv, "dd") X(cdf_chisq_Q, "dd") X(cdf_chisq_Qinv, "dd") \
    X(cdf_exponential_P, "dd") X(cdf_exponential_Pinv, "dd") X(cdf_exponential_Q, "dd") X(cdf_exponential_Qinv, "dd") \
    X(cdf_exppow_P, "ddd") X(cdf_exppow_Q, "ddd") X(cdf_fdist_P, "ddd") X(cdf_fdist_Pinv, "dbb") X(cdf_fdist_Q, "ddd") \
    X(cdf_fdist_Qinv, "dbb") X(cdf_flat_P, "ddd") X(cdf_flat_Pinv, "ddd") X(cdf_flat_Q, "ddd") X(cdf_flat_Qinv, "ddd") \
    X(cdf_gamma_P, "ddd") X(cdf_gamma_Pinv, "ddd") X(cdf_gamma_Q, "ddd") X(cdf_gamma_Qinv, "ddd") \
    X(cdf_gaussian_P, "dd") X(cdf_gaussian_Pinv, "dd") X(cdf_gaussian_Q, "dd") X(cdf_gaussian_Qinv, "dd") \
    X(cdf_geometric_P, "ud") X(cdf_geometric_Q, "ud") X(cdf_gumbel1_P, "ddd") X(cdf_gumbel1_Pinv, "ddd") \
    X(cdf_gumbel1_Q, "ddd") X(cdf_gumbel1_Qinv, "ddd") X(cdf_gumbel2_P, "ddd") X(cdf_gumbel2_Pinv, "ddd") \
    X(cdf_gumbel2_Q, "ddd") X(cdf_gumbel2_Qinv, "ddd") X(cdf_laplace_P, "dd") X(cdf_laplace_Pinv, "dd") \
    X(cdf_laplace_Q, "dd") X(cdf_laplace_Qinv, "dd") X(cdf_logistic_P, "dd") X(cdf_logistic_Pinv, "dd") \
    X(cdf_logistic_Q, "dd") X(cdf_logistic_Qinv, "dd") X(cdf_lognormal_P, "ddd") X(cdf_lognormal_Pinv, "ddd") \
    X(cdf_lognormal_Q, "ddd") X(cdf_lognormal_Qinv, "ddd") X(cdf_negative_binomial_P, "udd") \
    X(cdf_negative_binomial_Q, "udd") X(cdf_pareto_P, "ddd") X(cdf_pareto_Pinv, "ddd") X(cdf_pareto_Q, "ddd") \
    X(cdf_pareto_Qinv, "ddd") X(cdf_pascal_P, "udu") X(cdf_pascal_Q, "udu") X(cdf_poisson_P, "ud") \
    X(cdf_poisson_Q, "ud") X(cdf_rayleigh_P, "dd") X(cdf_rayleigh_Pinv, "dd") X(cdf_rayleigh_Q, "dd") \
    X(cdf_rayleigh_Qinv, "dd") X(cdf_tdist_P, "dd") X(cdf_tdist_Pinv, "dd") X(cdf_tdist_Q, "dd") \
    X(cdf_tdist_Qinv, "dd") X(cdf_ugaussian_P, "d") X(cdf_ugaussian_Pinv, "d") X(cdf_ugaussian_Q, "d") \
    X(cdf_ugaussian_Qinv, "d") X(cdf_weibull_P, "ddd") X(cdf_weibull_Pinv, "ddd") X(cdf_weibull_Q, "ddd") \
    X(cdf_weibull_Qinv, "ddd") X(ran_bernoulli_pdf, "ud") X(ran_beta, "gpp") X(ran_beta_pdf, "ddd") \
    X(ran_binomial_pdf, "udu") X(ran_cauchy, "gd") X(ran_cauchy_pdf, "dd") X(ran_chisq, "gp") X(ran_chisq_pdf, "dd") \
    X(ran_erlang, "gpp") X(ran_erlang_pdf, "ddd") X(ran_exponential, "gd") X(ran_exponential_pdf, "dd") \
    X(ran_exppow, "gpp") X(ran_exppow_pdf, "ddd") X(ran_fdist, "gpp") X(ran_fdist_pdf, "ddd") X(ran_flat, "gdd") \
    X(ran_flat_pdf, "ddd") X(ran_gamma, "gpp") X(ran_gamma_int, "gu") X(ran_gamma_knuth, "gpp") X(ran_gamma_mt, "gpp") \
    X(ran_gamma_pdf, "ddd") X(ran_gaussian, "gd") X(ran_gaussian_pdf, "dd") X(ran_gaussian_ratio_method, "gd") \
    X(ran_gaussian_tail, "gdd") X(ran_gaussian_tail_pdf, "ddd") X(ran_gaussian_ziggurat, "gd") \
    X(ran_geometric_pdf, "ud") X(ran_gumbel1, "gdd") X(ran_gumbel1_pdf, "ddd") X(ran_gumbel2, "gdd") \
    X(ran_gumbel2_pdf, "ddd") X(ran_landau, "g") X(ran_landau_pdf, "d") X(ran_laplace, "gd") X(ran_laplace_pdf, "dd") \
    X(ran_levy, "gdd") X(ran_logarithmic_pdf, "ud") X(ran_logistic, "gd") X(ran_logistic_pdf, "dd") \
    X(ran_lognormal, "gdd") X(ran_lognormal_pdf, "ddd") X(ran_negative_binomial_pdf, "udd") X(ran_pareto, "gdd") \
    X(ran_pareto_pdf, "ddd") X(ran_pascal_pdf, "udu") X(ran_poisson_pdf, "ud") X(ran_rayleigh, "gd") \
    X(ran_rayleigh_pdf, "dd") X(ran_rayleigh_tail, "gdd") X(ran_rayleigh_tail_pdf, "ddd") X(ran_tdist, "gp") \
    X(ran_tdist_pdf, "dd") X(ran_ugaussian, "g") X(ran_ugaussian_pdf, "d") X(ran_ugaussian_ratio_method, "g") \
    X(ran_ugaussian_tail, "gd") X(ran_ugaussian_tail_pdf, "dd") X(ran_weibull, "gdd") X(ran_weibull_pdf, "ddd") \
    X(sf_Chi, "d") X(sf_Ci, "d") X(sf_Shi, "d") X(sf_Si, "d") X(sf_airy_Ai, "dm") X(sf_airy_Ai_deriv, "dm") \
    X(sf_airy_Ai_deriv_scaled, "dm") X(sf_airy_Ai_scaled, "dm") X(sf_airy_Bi, "dm") X(sf_airy_Bi_deriv, "dm") \
    X(sf_airy_Bi_deriv_scaled, "dm") X(sf_airy_Bi_scaled, "dm") X(sf_airy_zero_Ai, "u") X(sf_airy_zero_Ai_deriv, "u") \
    X(sf_airy_zero_Bi, "u") X(sf_airy_zero_Bi_deriv, "u") X(sf_angle_restrict_pos, "d") X(sf_angle_restrict_symm, "d") \
    X(sf_atanint, "d") X(sf_bessel_I0, "d") X(sf_bessel_I0_scaled, "d") X(sf_bessel_I1, "d") \
    X(sf_bessel_I1_scaled, "d") X(sf_bessel_In, "id") X(sf_bessel_In_scaled, "id") X(sf_bessel_Inu, "dd") \
    X(sf_bessel_Inu_scaled, "dd") X(sf_bessel_J0, "d") X(sf_bessel_J1, "d") X(sf_bessel_Jn, "id") \
    X(sf_bessel_Jnu, "dd") X(sf_bessel_K0, "d") X(sf_bessel_K0_scaled, "d") X(sf_bessel_K1, "d") \
    X(sf_bessel_K1_scaled, "d") X(sf_bessel_Kn, "id") X(sf_bessel_Kn_scaled, "id") X(sf_bessel_Knu, "dd") \
    X(sf_bessel_Knu_scaled, "dd") X(sf_bessel_Y0, "d") X(sf_bessel_Y1, "d") X(sf_bessel_Yn, "id") \
    X(sf_bessel_Ynu, "dd") X(sf_bessel_i0_scaled, "d") X(sf_bessel_i1_scaled, "d") X(sf_bessel_i2_scaled, "d") \
    X(sf_bessel_il_scaled, "id") X(sf_bessel_j0, "d") X(sf_bessel_j1, "d") X(sf_bessel_j2, "d") X(sf_bessel_jl, "id") \
    X(sf_bessel_k0_scaled, "d") X(sf_bessel_k1_scaled, "d") X(sf_bessel_k2_scaled, "d") X(sf_bessel_kl_scaled, "id") \
    X(sf_bessel_lnKnu, "dd") X(sf_bessel_y0, "d") X(sf_bessel_y1, "d") X(sf_bessel_y2, "d") X(sf_bessel_yl, "id") \
    X(sf_bessel_zero_J0, "u") X(sf_bessel_zero_J1, "u") X(sf_bessel_zero_Jnu, "du") X(sf_beta, "dd") \
    X(sf_beta_inc, "ddd") X(sf_choose, "uu") X(sf_clausen, "d") X(sf_conicalP_0, "dd") X(sf_conicalP_1, "dd") \
    X(sf_conicalP_cyl_reg, "idd") X(sf_conicalP_half, "dd") X(sf_conicalP_mhalf, "dd") X(sf_conicalP_sph_reg, "idd") \
    X(sf_cos, "d") X(sf_dawson, "d") X(sf_debye_1, "d") X(sf_debye_2, "d") X(sf_debye_3, "d") X(sf_debye_4, "d") \
    X(sf_debye_5, "d") X(sf_debye_6, "d") X(sf_dilog, "d") X(sf_doublefact, "u") X(sf_ellint_Dcomp, "dm") \
    X(sf_ellint_E, "ddm") X(sf_ellint_Ecomp, "dm") X(sf_ellint_F, "ddm") X(sf_ellint_Kcomp, "dm") \
    X(sf_ellint_Pcomp, "ddm") X(sf_ellint_RC, "ddm") X(sf_erf, "d") X(sf_erf_Q, "d") X(sf_erf_Z, "d") X(sf_erfc, "d") \
    X(sf_eta, "d") X(sf_eta_int, "i") X(sf_exp, "d") X(sf_exp_mult, "dd") X(sf_expint_3, "d") X(sf_expint_E1, "d") \
    X(sf_expint_E1_scaled, "d") X(sf_expint_E2, "d") X(sf_expint_E2_scaled, "d") X(sf_expint_Ei, "d") \
    X(sf_expint_Ei_scaled, "d") X(sf_expint_En, "id") X(sf_expint_En_scaled, "id") X(sf_expm1, "d") X(sf_exprel, "d") \
    X(sf_exprel_2, "d") X(sf_exprel_n, "id") X(sf_fact, "u") X(sf_fermi_dirac_0, "d") X(sf_fermi_dirac_1, "d") \
    X(sf_fermi_dirac_2, "d") X(sf_fermi_dirac_3half, "d") X(sf_fermi_dirac_half, "d") X(sf_fermi_dirac_inc_0, "dd") \
    X(sf_fermi_dirac_int, "id") X(sf_fermi_dirac_m1, "d") X(sf_fermi_dirac_mhalf, "d") X(sf_gamma, "d") \
    X(sf_gamma_inc, "dd") X(sf_gamma_inc_P, "dd") X(sf_gamma_inc_Q, "dd") X(sf_gammainv, "d") X(sf_gammastar, "d") \
    X(sf_gegenpoly_1, "dd") X(sf_gegenpoly_2, "dd") X(sf_gegenpoly_3, "dd") X(sf_gegenpoly_n, "idd") X(sf_hazard, "d") \
    X(sf_hydrogenicR_1, "dd") X(sf_hyperg_0F1, "sd") X(sf_hyperg_1F1, "ssd") X(sf_hyperg_1F1_int, "iid") \
    X(sf_hyperg_2F0, "ssd") X(sf_hyperg_U, "ssd") X(sf_hyperg_U_int, "iid") X(sf_hypot, "dd") X(sf_hzeta, "dd") \
    X(sf_laguerre_1, "dd") X(sf_laguerre_2, "dd") X(sf_laguerre_3, "dd") X(sf_laguerre_n, "idd") X(sf_lambert_W0, "d") \
    X(sf_lambert_Wm1, "d") X(sf_legendre_H3d, "idd") X(sf_legendre_H3d_0, "dd") X(sf_legendre_H3d_1, "dd") \
    X(sf_legendre_P1, "d") X(sf_legendre_P2, "d") X(sf_legendre_P3, "d") X(sf_legendre_Pl, "id") \
    X(sf_legendre_Plm, "iid") X(sf_legendre_Q0, "d") X(sf_legendre_Q1, "d") X(sf_legendre_Ql, "id") \
    X(sf_legendre_sphPlm, "iid") X(sf_lnbeta, "dd") X(sf_lnchoose, "uu") X(sf_lncosh, "d") X(sf_lndoublefact, "u") \
    X(sf_lnfact, "u") X(sf_lngamma, "d") X(sf_lnpoch, "dd") X(sf_lnsinh, "d") X(sf_log, "d") X(sf_log_1plusx, "d") \
    X(sf_log_1plusx_mx, "d") X(sf_log_abs, "d") X(sf_log_erfc, "d") X(sf_multiply, "dd") X(sf_poch, "dd") \
    X(sf_pochrel, "dd") X(sf_pow_int, "di") X(sf_psi, "d") X(sf_psi_1, "d") X(sf_psi_1_int, "i") X(sf_psi_1piy, "d") \
    X(sf_psi_int, "i") X(sf_psi_n, "id") X(sf_sin, "d") X(sf_sinc, "d") X(sf_synchrotron_1, "d") \
    X(sf_synchrotron_2, "d") X(sf_taylorcoeff, "id") X(sf_transport_2, "d") X(sf_transport_3, "d") \
    X(sf_transport_4, "d") X(sf_transport_5, "d") X(sf_zeta, "d") X(sf_zeta_int, "i") X(sf_zetam1, "d") \
    X(sf_zetam1_int, "i")
// clang-format on
